"""Actions that turn the `json` language into Python values."""

from json.decoder import scanstring


def string(text):
    return scanstring(text, 1)[0] if "\\" in text else text[1:-1]


def number(text):
    return int(text) if text.lstrip("-").isdigit() else float(text)


class JsonValues:
    STRING = staticmethod(string)
    NUMBER = staticmethod(number)
    object = dict

    def member(self, key, value):
        return key, value

    def true(self, _):
        return True

    def false(self, _):
        return False

    def null(self, _):
        return None
