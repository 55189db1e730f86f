"""Text from a paper that could be read as another operator."""

import pytest

import certify


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("p^2 + x^2 + 0·1 x^4", "raised dot"),
        ("p^2 + 2·5 x^2", "raised dot"),
        ("p^2 + x^4 (2.1)", "equation number"),
        ("p^2 + x^4   (12) ", "equation number"),
        ("p^2 - sech(x)^2 (3.4a)", "equation number"),
        ({"equation": "lambda*u = -u'' + u*x^2 (2.1)", "domain": ["-inf", "inf"]}, "equation number"),
        ([[1, 2], [3]], "row 1 has length 2, and row 2 has 1"),
        ({"matrix": [[1, 2], [3]]}, "row 1 has length 2, and row 2 has 1"),
    ],
)
def test_it_is_refused_with_the_cause(source, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.operator(source)


def test_a_superscript_is_stated_with_no_brackets():
    typed = {"equation": "-u″ + x²u + x^{3}u = λu", "domain": [0, 1], "conditions": ["u(0) = u(1) = 0"]}
    assert certify.operator(typed) == certify.operator(
        typed | {"equation": "-u'' + x^2*u + x^3*u = lambda*u"}
    )


@pytest.mark.parametrize("source", ["p^2 + 2·x^4", "p^2 + x^4 * (2)", "p^2 + (2) x^4", "p^2 + x^4 sqrt (4)"])
def test_a_plain_product_is_read(source):
    assert certify.operator(source) == certify.operator("p^2 + 2*x^4")
