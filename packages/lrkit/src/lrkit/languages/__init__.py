"""The ready languages. An entry in `lrkit.languages` is the path of a grammar."""

from pathlib import Path

JSON = Path(__file__).with_name("json.lr")
ARITH = Path(__file__).with_name("arith.lr")
C = Path(__file__).with_name("c") / "c.lr"
MINIC = Path(__file__).with_name("minic.lr")
SYSY = Path(__file__).with_name("sysy.lr")
