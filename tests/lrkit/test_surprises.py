import pytest

import lrkit

NUMBER = "N = /[0-9]/ ;"


@pytest.mark.parametrize(
    ("grammar", "codes"),
    [
        ('s: "let" name=N "=" e -> Let ; e: N ;', ["unlabelled"]),
        ('s: "let" name=N "=" value=e -> Let ; e: N ;', []),
        ('s: name=N ("," e)* ; e: N ;', ["unlabelled"]),
        ('%left "+" "-"\ne: l=e "+" r=e | e "-" e | n=N ;', ["unlabelled"]),
        ("s: name=N END ; END = /;+/ ;", []),
        ('?e: "(" e ")" | N ;', ["kept-brackets"]),
        ('?e: _="(" e _=")" | N ;', []),
        ('?e: "(" e ")" -> Group | N ;', []),
        ("s: N NAME ; NAME: /[a-z]+/ ;", ["rule-for-token"]),
    ],
)
def test_a_node_that_is_unlikely_to_be_as_meant_is_reported(grammar, codes):
    assert [warning.code for warning in lrkit.loads(grammar + NUMBER).warnings] == codes
