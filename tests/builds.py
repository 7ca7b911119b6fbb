"""Lets a test show that a parser was loaded, not built."""

import pytest

from lrkit.generator import pipeline


def forbid_building(patch):
    patch.setattr(pipeline, "analyse", lambda *_: pytest.fail("the parser was built"))
