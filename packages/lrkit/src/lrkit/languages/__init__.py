"""The ready languages, which `lrkit.load("json")` and the commands find by name.

Each constant is the path of a grammar, and is registered in the entry-point group
`lrkit.languages`. Two grammars need feedback: that of C is in `c/`, and that of SysY in `sysy.py`.
"""

from pathlib import Path

JSON = Path(__file__).with_name("json.lr")
ARITH = Path(__file__).with_name("arith.lr")
C = Path(__file__).with_name("c") / "c.lr"
MINIC = Path(__file__).with_name("minic.lr")
SYSY = Path(__file__).with_name("sysy.lr")
