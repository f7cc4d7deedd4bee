"""What has one reading is read, and what has two is refused with both named."""

import re
from contextlib import suppress

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from cells.frontend import stored
from cells.frontend.formulas import formula, formula_tree, relations
from cells.frontend.pasted import Names
from cells.kernel.core.errors import InputError, ParseError
from cells.kernel.core.expression import variable
from cells.kernel.core.parser import parse
from tests.cells.frontend.test_stored import SCOPE as STORED_SCOPE
from tests.cells.frontend.test_stored import kernel_texts
from tests.effort import examples

CASES = r"\begin{cases}" + r"x & x < 1 \\" * 2_000 + r"\end{cases}"
NAMES = Names(
    ["x", "y", "a", "b", "c", "n", "t", "x1", "e1", "y_2", "alpha", "β"],
    ["f", "H", "D"],
    {"H": 1, "D": 2},
)
SCOPE = {name: variable(name) for name in NAMES.declared}


def rows(table):
    return [re.split(" {2,}", row.strip()) for row in table.strip().splitlines()]


READ = r"""
2x  2*x
2 x y  2*x*y
2(x+1)(y-1)  2*(x + 1)*(y - 1)
2pi  2*pi
2πx  2*pi*x
4ac  4*a*c
xy^2  x*y^2
xe^x  x*e^x
2e^-x  2*e^(-x)
2e - 3x  2*e - 3*x
2 E - 1  2*e - 1
1e-3x  1e-3*x
2x + 5e-7  2*x + 5e-7
x(1-x)  x*(1 - x)
x^2 y  x^2*y
x²y  x^2*y
x^(2)y  x^2*y
2x/3  2*x/3
(1/2)x  1/2*x
½x  1/2*x
x ÷ ½  x/(1/2)
e⁻ˣ  e^(-x)
x⁻¹ − 2×ln(y)  x^(-1) - 2*log(y)
2·10⁻³  2*10^(-3)
2x₁ + y₂  2*x1 + y_2
𝑥 + 𝜋  x + pi
α + beta  alpha + β
1_000  1000
n!  gamma(n + 1)
|x|  abs(x)
2|x||y|  2*abs(x)*abs(y)
||x| - |y||  abs(abs(x) - abs(y))
|sin x - x|  abs(sin(x) - x)
|x*sin(2|y|)|  abs(x*sin(2*abs(y)))
|x| + 2|y|  abs(x) + 2*abs(y)
log|x|  log(abs(x))
√x + √(y + 1)  sqrt(x) + sqrt(y + 1)
[1 + (x - y)^2]^3  (1 + (x - y)^2)^3
sin x cos x  sin(x)*cos(x)
sin 2πx + 1  sin(2*pi*x) + 1
sin x / cos x  sin(x)/cos(x)
sin^2 x  sin(x)^2
sin^2(x)  sin(x)^2
sin²x  sin(x)^2
log log x  log(log(x))
log_2(x) + log₁₀(x)  log2(x) + log10(x)
sec(x)^2  (1/cos(x))^2
np.exp(x) + math.pi*numpy.e  exp(x) + pi*e
np.arctan(x)**2  atan(x)^2
np.maximum(x, np.abs(y))  max(x, abs(y))
np.power(x + 1, 2)  (x + 1)^2
np.sinc(x + 1)  sinc(pi*(x + 1))
sympy.sinc(x)  sinc(x)
math.log(x, 3)  log(x)/log(3)
scipy.special.gammaln(x)  loggamma(x)
Sin[x]^2 + E^x Pi  sin(x)^2 + e^x*pi
Log[3, x]  log(x)/log(3)
ArcTanh[Sqrt[x]]  atanh(sqrt(x))
PolyGamma[x] PolyGamma[1, x]  digamma(x)*polygamma(1, x)
ProductLog[x] Gamma[x]  lambertw(x)*gamma(x)
1.5*^-3 \[Alpha]  1.5e-3*alpha
Integrate[s x, {s, 0, Infinity}]  integral(s*x, s, 0, inf)
integral(2s, s, -oo, x)  integral(2*s, s, -inf, x)
\int_0^1 s^2 \, ds  integral(s^2, s, 0, 1)
\int_{0}^{\infty} e^{-sx} \mathrm{d}s + 1  integral(e^(-s*x), s, 0, inf) + 1
\frac{x+1}{2y}  (x + 1)/(2*y)
\frac12 x  1/2*x
\frac\pi2  pi/2
1/\frac{x}{y}  1/(x/y)
\frac{x}{y}^2  (x/y)^2
$\sqrt{1-x^2}$  sqrt(1 - x^2)
\sqrt[3]{x}  x^(1/3)
e^{-x^2/2}  e^(-x^2/2)
x^{2}y + \alpha x^2y  x^2*y + alpha*x^2*y
e^x\cos x  e^x*cos(x)
\left(1+\tfrac1n\right)^n  (1 + 1/n)^n
\left|x - 2\lvert y\rvert\right|  abs(x - 2*abs(y))
\sin^2 x + \cos^{2}(x)  sin(x)^2 + cos(x)^2
\sin\frac{x}{2}  sin(x/2)
x\ln x  x*log(x)
\log_2 n + \log_{b}(x)  log2(n) + log(x)/log(b)
\log_10 x  log10(x)
\max\{x, y\} \cdot \beta  max(x, y)*β
\operatorname{erf}(x)\Gamma(x)  erf(x)*gamma(x)
\mathrm{e}^{x_{1}}  e^x1
a^b^c  a^(b^c)
(x-1)^+ - 1  max(x - 1, 0) - 1
(x-1)^{+} y  max(x - 1, 0)*y
[x-1]^+ + y⁺  max(x - 1, 0) + max(y, 0)
x_+ - 1  max(x, 0) - 1
(x-1)_+^2  max(x - 1, 0)^2
|x^+| - x^+ y^+  abs(max(x, 0)) - max(x, 0)*max(y, 0)
10^+3 + x**+y + e^+x  10^3 + x^y + e^x
x^1/a + x^2/b  x^1/a + x^2/b
2|x - 2|y| + 1|  2*abs(x - 2*abs(y) + 1)
|x|-2|y|  abs(x) - 2*abs(y)
|x| + 2|-y|  abs(x) + 2*abs(-y)
|x| y + 2|a|  abs(x)*y + 2*abs(a)
x^2\frac13  x^2*(1/3)
sin(x)y + cos(x+1)e^x  sin(x)*y + cos(x + 1)*e^x
\sin(x+1)\cos(x-1)  sin(x + 1)*cos(x - 1)
log(1+x)^2  log(1 + x)^2
\cos(2x)^2  cos(2*x)^2
\int_0^1 \int_0^2 s t^2 \, dt \, ds  integral(integral(s*t^2, t, 0, 2), s, 0, 1)
\int^1_0 (\int_0^s t dt + s) ds  integral(integral(t, t, 0, s) + s, s, 0, 1)
\int_0^1 \frac{ds}{1+s} + 1  integral(1/(1 + s), s, 0, 1) + 1
\sum_{k=1}^n \frac{1}{k^2} - 1  sum(1/k^2, k, 1, n) - 1
2\sum_{k \ge 0} x^k/k!  2*sum(x^k/gamma(k + 1), k, 0, inf)
\sum\limits_{1 \le k \le n} k x  sum(k*x, k, 1, n)
\prod_{k=3}^{\infty} \cos\frac{\pi}{k}  product(cos(pi/k), k, 3, inf)
\prod_{k=1}^{n} \frac{k}{2}  product(k/2, k, 1, n)
Sum[1/k, {k, 1, n}] + Product(k, (k, 1, oo))  sum(1/k, k, 1, n) + product(k, k, 1, inf)
if(x < 1 or x > 2, 1, 0) + np.where(x > 0, x, 0)  if(x < 1 or x > 2, 1, 0) + if(x > 0, x, 0)
\begin{cases} x, & \text{if } x < 1 \\ 2 & \text{otherwise} \end{cases}  if(x < 1, x, 2)
\begin{cases} x & x < 1, \\ y & x \ge 1. \end{cases}  if(x < 1, x, if(x >= 1., y, 1/0))
\begin{cases} x & x < y \\ y & x \ge y \\ \end{cases}  if(x < y, x, y)
\lfloor x \rfloor ⌈y⌉ \binom{n}{2}  floor(x)*ceil(y)*binomial(n, 2)
\zeta(x) + \Phi(x) + np.arctan2(y, x)  zeta(x) + ncdf(x) + atan2(y, x)
J_0(x) + I_{n}\left(x\right) + BesselK[1, x]  besselj(0, x) + besseli(n, x) + besselk(1, x)
\mu(x, 1 - x, \alpha = 2a)  mu(x, 1 - x, alpha = 2*a)
D(H(x), 2y)x  D(H(x), 2*y)*x
"""


@pytest.mark.parametrize(("typed", "read"), rows(READ))
def test_one_reading(typed, read):
    assert formula(typed, NAMES) == read


REFUSED = r"""
1/2x  (1/2)*x  1/(2*x)
1/2 x  (1/2)*x  1/(2*x)
a/bc  (a/b)*c  a/(b*c)
1/2(x+1)  (1/2)*(x + 1)  1/(2*(x + 1))
x/2pi  (x/2)*pi  x/(2*pi)
x^2y  x^2*y  x^(2*y)
e^2x  e^2*x  e^(2*x)
e^xy  e^x*y  e^(x*y)
\alpha e^2x  e^2*x  e^(2*x)
x^1/2  x^(1/2)  (x^1)/2
x²^3  (x^2)^3  x^(2^3)
2e−1  2e-1  2*e - 1
2𝑒-1  2e-1  2*e - 1
1e − 3  1e-3  1*e - 3
1 e-3  1e-3  1*e - 3
2e-3x  2*10^-3  2*e - 3
\frac{2e-1}{3}  2*10^-1  2*e - 1
2e₁  2*e1  2e1
2e1  the number 2e1  2*e1
1e  lost its end
3¹⁄₂  (a/b)
x^1⁄2  (a/b)
2.ℯ−1  2.e-1
2₁  an operator
1½  1 + 1/2  1*1/2
2\frac{1}{3}  2 + 1/3  2*1/3
0.(3)  more digits
0·5  0.5  0*5
1,000  1.000  1000
0,5  decimal point
(x + 0,5)  decimal point
1 000  two numbers
1.5.2  two numbers
x 2  write * or ^
max(x, 0,5)  0.5  0, 5
min(x,1,000)  1.000  1, 000
log(x, 2)  log(x)/log(2)  log(2)/log(x)
np.log(x, 2)  log(x)/log(2)
lg(x)  log2  log10
log2 x  '('
\log2(x)  log(2)*  log(2*
sin^-1(x)  inverse  sin(…)^(-1)
\tan^{-1} x  inverse
sin⁻¹x  inverse
sin x/2  sin(x)/  sin(x/
sin 2*x  sin(2)*  sin(2*
sin x^2  sin(x)^  sin(x^
ln 2x  log(2)*  log(2*
√2x  sqrt(2)*  sqrt(2*
sp.sinc(x)  sinc(pi*x)  sinc(x)
np.max(x, 0)  array
f(2)  f*(2)  a function f
y(x)  y*(x)  a function y
|a|b|c|  two ways
[x]  whole part
{x}  fractional part
2^n!  factorial
5%  percentage
x // 2  rounds down
x'  diff
30°  radians
x + inf  infinity can only
x2  unknown name 'x2'
xx  unknown name 'xx'
fx  unknown name 'fx'
\varpi  unknown name
gamma + 1  a range
eta  unknown name 'eta'
\gamma  unknown name
acot(x)  no function 'acot'
round(x)  no function 'round'
\sum x  needs its limits
\lim x  LaTeX command \lim
х + 1  U+0445
x^+y  x^y  max(x, 0)*y
(x-1)^+ 2  max(x - 1, 0)*2
x**+ - 1  positive part
x^- + 1  negative part
x^- y  negative part
x_- - 1  negative part
x_(n+1)  no function 'x_'
x^{(2)}  derivative
\sin x_+  sin(x)_
2³√x  higher root
x¹/n  x^(1/n)
3×10-4  10^(-4)
10−4  10^(-4)
1. x  number of an equation
x (2-1)  number of an equation
[x + \frac{1}{2}]  whole part
\cos(2n)x  cos(2*n*
\sum_{k=1}^n-1 k  limit ends
n^1/n  n^(1/n)  (n^1)/n
x^-1/10  x^(-1/10)
|x-2|y|-1|  two ways
|x|y + 2|a|  two ways
|x + 1  do not pair
x \quad y  wide space
x \;\; y  wide space
x \qquad (3)  wide space
x (2.1)  number of an equation
x \, (4a)  number of an equation
(1) x  number of an equation
x --- (3)  dash
x +- y  ±
\sin (n+1)x  sin(n + 1)*  sin((n + 1)*
cos(n+1)pi  cos(n + 1)*
\sin(n+1)\frac{x}{2}  sin((n + 1)*
\sin (2n)x  sin(2*n*
\sin (x+y)/2  sin((x + y)/
\ln\left(1+\frac1n\right)^n  log(1 + 1/n)^  log((1 + 1/n)^
log(n+1)!  log((n + 1)!
\sin 2x\,y  sin(2*x)*
\cos\frac{1}{x} y  cos(1/x)*
\sin^{(2)}(x)  derivative
\log_23  base ends
\frac{d}{dx}(x^2)  diff(f, x)
\frac{\partial}{\partial x}  diff(f, x)
\int_0^12 s ds  limit ends
\int_0^2\pi s ds  limit ends
\int_0^1 s ds^2  parentheses
\int_0^1 \int_0^1 s ds  no clear end
\prod_{k=1}^n k x  how far
1/\sum_{k=1}^n k \cdot x  how far
\ln \sum_{k=1}^n k / n  how far
\sum_{k=1}^n 1 + k  unknown name 'k'
\sum_{n=1}^3 1 + n  its own
sum(k, k, 1)  sum(f, k, a, b)
if(x, 1, 2)  '<'
if(x > 0, 1)  if(condition, a, b)
H + 1  a function of 1 argument
H^2(x)  any power after
D(x)  2 arguments
"""


@pytest.mark.parametrize("row", rows(REFUSED), ids=lambda row: row[0])
def test_two_readings_or_none(row):
    with pytest.raises(ParseError) as refusal:
        formula(row[0], NAMES)
    assert [words for words in row[1:] if words not in refusal.value.reason] == []
    assert "did you mean" not in refusal.value.reason


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        (r"x \le 3", ["x <= 3"]),
        ("0<x≤1", ["0 < x <= 1"]),
        ("x == y", ["x = y"]),
        ("x < 1 or x > 2 and y > 0", ["x < 1 or (x > 2 and y > 0)"]),
        ("(x < 1 || |x| > 2) && (y + 1)*2 > 0", ["x < 1 or abs(x) > 2", "(y + 1)*2 > 0"]),
        (r"\neg (x < 1 \lor y \not= 2)", ["not (x < 1 or y != 2)"]),
        (r"x < 1 \quad \text{or} \quad x > 2", ["x < 1 or x > 2"]),
        ("0 < 2 x\n + y\n < 1", ["0 < 2*x + y < 1"]),
        ("x\n - y < 1", ["x - y < 1"]),
        ("x > 0 && y != x + 1", ["x > 0", "y != x + 1"]),
        (r"\( x \neq 0 \)", ["x != 0"]),
    ],
)
def test_relations(typed, read):
    assert relations(typed, NAMES) == read


@pytest.mark.parametrize(
    "typed",
    [
        *(
            "0 < x, y < 1",
            "x => 1",
            "x << 1",
            "x",
            "x = 1 or 2",
            "n!= 6",
            "5!=121",
            "E(x^2) > 0",
            r"\int_0^x+y t \, dt > 0",
            "n!=n*(n - 1)!",
            r"\int_1^2 x \, d\ln x > 0",
            r"\int_0^1 x \, dF(x) > 0",
            "x > y y > 1",
            "a != b != c",
            "(x < 1) + 1 > 0",
        ),
        *("x > 2\ny > -1", "x > 2\ty > 1", "x > 2\u2003y > 1", "x > 2  y > 1", r"x > 2 \; y > 1"),
        *("x > 0\n-y > -1", r"x > 0 \quad -y > -1", "x > 0 y > -1", "x > 2 y < 1", "x > 2 -1 < y"),
        *(r"x > 2 \quad y > 1", r"x^2 \le x \qquad (3)", "x < y\n(x + 1) > 0", "x < 1\n|y| < 1"),
    ],
)
def test_unclear_relations(typed):
    with pytest.raises(ParseError):
        relations(typed, NAMES)


@pytest.mark.parametrize("typed", ["\nu > 0", "\frac{1}{2} > 0", "\theta > 0", "\alpha > 0"])
def test_a_backslash_that_python_took(typed):
    with pytest.raises(InputError, match="backslash"):
        relations(typed, Names(["u", "nu", "heta", "alpha"]))


@pytest.mark.parametrize(
    "name", "gamma inf E Pi sec oo np log_2 xy sum mu floor if or not zeta x_".split()
)
def test_a_variable_stays_a_variable(name):
    assert formula(f"2 {name} + x", Names([name, "x", "y"])) == f"2*{name} + x"


@pytest.mark.parametrize("typed", [r"\frac{d}{dx}(x^2)", r"\frac{d^2y}{dx^2}", "dy/(dx)"])
def test_a_derivative_is_no_quotient(typed):
    with pytest.raises(ParseError, match="derivative"):
        formula(typed, Names(["d", "x", "y"]))


@pytest.mark.parametrize(
    "typed", ["gamma(1 + x)", "Gamma[x]", "x!", "2E-1", r"\alpha", "sum(1 + x)", r"\sum_{k=1}^2 k"]
)
def test_a_variable_makes_a_second_reading(typed):
    with pytest.raises(ParseError, match=r"may mean|hides"):
        formula(typed, Names(["gamma", "E", "x", "alpha", "α", "sum"]))


@pytest.mark.parametrize(
    "text",
    [
        "(" * 200,
        "-" * 200,
        "sin " * 2_000,
        r"\sqrt{" * 2_000,
        "|" * 200,
        "x+" * 30_000,
        "2x" * 9,
        CASES,
    ],
    ids=lambda text: text[:6],
)
def test_limits(text):
    with pytest.raises(InputError, match=r"limit|unknown"):
        formula(text + "x", NAMES)


@examples(200)
@given(kernel_texts)
def test_the_kernels_grammar_keeps_its_meaning(text):
    assume(not re.search(r"(\^|\*\*)[-+]*\+|(\^|\*\*)--|\+-|---", text))  # as in x^+ and x +- y
    assert formula_tree(text, Names(STORED_SCOPE)) == stored.parse(text, STORED_SCOPE)


SCRAPS = r"""x y e E pi 0 1 2 .5 1e9 + - * / ^ ( ) [ ] { } | , _ ! ² ₁ ½ √ − < = sin log Log np.exp
integral max \frac \sqrt \int \left| \right| \log \alpha dt d inf $ \ and""".split()


@examples(600)
@given(st.lists(st.sampled_from([*SCRAPS, " "]), max_size=12).map("".join) | st.text(max_size=12))
def test_any_text_is_refused_or_read_once_and_for_all(text):
    read = None
    with suppress(InputError):
        read = formula(text, NAMES)
        parse(read, SCOPE)
        assert formula(read, NAMES) == read
