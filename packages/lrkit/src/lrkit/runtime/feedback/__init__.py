"""Feedback from the parser to the tokens, which C needs for its typedef names.

Users extend the class in `base`. `hooks` matches its methods to a grammar's rules when the parser is
loaded. For each parse, the driver makes a `Channel` (in `channel_kernel`), which calls those. It
keeps the texts of tokens in the table of `names_kernel`. `codes` has their shared constants.
"""
