import re
from fractions import Fraction

import pytest

from polybasis import SpecError

ONE = [[Fraction(3, 2), -2, Fraction(1, 4)]]
TWO = [*ONE, [4, 5, 6]]
ROWS, COLUMNS, PAD = {"vectors": "rows"}, {"vectors": "columns"}, {"pad": True}
NOLL = {"source": "{family: zernike_2d, indexing: noll, terms: 3}"}
ANSI = {"source": "{family: zernike_2d, indexing: ansi, terms: 3}"}
XY = {"source": "{family: monomial_2d, degree: 2}"}
REVERSED = {"source": "{family: monomial, order: high_to_low}"}
LISTED = {"source": "{polynomials: [x**2, x, 1]}"}
EVEN, QUADRATIC = {"keys": "step: 2"}, {"keys": "degree: 2"}


def cases(table):
    rows = [(row, {}) if isinstance(row, str) else row for row in table]
    return pytest.mark.parametrize(("text", "options"), rows, ids=lambda v: repr(v)[:50])


@cases(
    [
        # Titles, units, notes and fences
        "Sensor 4, fitted in May\nDate: 2024-05-01\nTemperature: 21.5\n\n1.5\n-2\n0.25",
        "3rd order fit\n=========\n1.5\n-2\n0.25",
        "2024 calibration\nvalue\n1.5\n-2\n0.25",
        "Run 12345678 of May\n1.5,-2,0.25",
        "Sensor 4\n1.5 -2 0.25",
        "Fit of x^2\n1.5 -2 0.25",
        "Temperature,25\nOperator,AB\n\nterm,value\nc0,1.5\nc1,-2\nc2,0.25",
        "Report,,\n,,\nx^2,x^1,x^0\nm/s^2,m/s,m\n0.25,-2,1.5",
        "a,b,c\n1,1/s,1/s^2\n1.5,-2,0.25",
        "a,b,c\n-,-,-\n1.5,-2,0.25",
        "note,coefficient,term\n,mV,\nx,1.5,0\n,-2,1\n,0.25,2",
        '// a fit\n{"coefficients": [1.5, -2, 0.25]}',
        ('"Z 1","1.5",":","1"\n"Z 2","-2",":","4^(1/2) (p)"\n"Z 3","0.25",":",""', NOLL),
        "a,b,c,Notes\n1.5,-2,0.25,fine",
        ",,\n,value,\n,1.5,\n,-2,\n,0.25,",
        '1.5,"offset, in mV"\n-2,"two\nlines; # not a comment"\n0.25,',
        "value;comment\n1,5;17\n-2;see 3, 4\n0,25;",
        "offset 1.5\nslope of it -2\ncurvature 0.25",
        "1.5 mV\n-2 checked in 2019\n0.25",
        "It gave these 3:\n```text\n1.5\n-2\n0.25\n```\nThat is all.",
        "| term | value |\n|:--|--:|\n| 0 | 1.5 |\n| 1 | -2 |\n| 2 | 0.25 |",
        "% a fit\n// of degree 2\n1.5 // offset\n-2 % slope\n0.25 #curvature",
        "Coefficients: 1.5, -2, 0.25",
        "Fit on: [0, 1]\n1.5\n-2\n0.25",
        "####\n# Fit\n####\n1.5\n#slope\n-2\n0.25\n#RMS 0.01",
        "#N 3\n1.5 #1\n-2 #order 1\n0.25\t# last\n#END",
        # Arrays
        "// a fit\n[1.5, -2, 0.25]",
        "#include <math.h>\n#define N 3\nconst float c[N] PROGMEM = {\n1.5F, -2, // x\n.25f,\n};",
        "double c[3]{0x1.8p+0, (double)-2L, 1.0 / 4.0};",
        "std::array<double, 3> c = {{1.5, -2, 0.25}};",
        "[ 1.50e+00 -2.00e+00\n  2.50e-01]",
        "array([ 1.5 , -2.  ,\n        0.25], dtype=float32)",
        "[np.float64(1.5), np.float64(-2.0), np.float64(0.25)]",
        "c = np.array(\n    [1.5, -2, 0.25],\n    dtype=np.float32,\n)\ny = np.polyval(c, 2.5)",
        "float c[] __attribute__((aligned(16))) = {\n1.5, // 0, const\n-2, //7,\n.25 // 2\n};",
        "std::vector<double> c({1.5, -2, 0.25});",
        "Degree 2\nPoints 50\n[1.5, -2, 0.25]\nR2: 0.9\nchi2: 1.2",
        "struct s d = {\n .gain = 2,\n .c = {1.5, -2, 0.25},\n .n = 3\n};",
        "Fit(coef=[1.5, -2, 0.25], rms=0.1)",
        "Coefficients: [1.5, -2, 0.25] (mV)",
        "[Decimal('1.5'), Decimal('-2'), Fraction(1, 4)]",
        "poly1d([ 0.25, -2.  ,  1.5 ])",
        "(1.5, -2, 0.25)",
        "[[ 1.5 ]\n [-2.  ]\n [ 0.25]]",
        "p = [1.5 -2 ...\n 0.25]'; % fit",
        "p = [1.5; -2; 0.25];",
        ">> p\n\np =\n\n   1.0e+02 *\n\n    0.0150   -0.0200    0.0025\n\n>>",
        "p =\n\n  Columns 1 through 2\n\n  1.5  -2\n\n  Column 3\n\n  0.25\n",
        '{"x^2": 0.25, "x^1": -2, "x^0": 1.5}',
        ('{"domain": [0, 1], "coef": [1.5, -2, 0.25]}', {"columns": ("coef",)}),
        ("int n[] = {1, 2};\nfloat c[] = {1.5, -2, 0.25};", {"columns": ("c",)}),
        # Labels
        "x²,x,const\n0.25,-2,1.5",
        "Intercept\t1.5\nB1\t-2\nB2\t0.25",
        "(Intercept),x,x^2\n1.5,-2,0.25",
        "| **c2** | **c1** | **c0** |\n| 0.25 | -2 | 1.5 |",
        "1,t,t**2\n1.5,-2,0.25",
        "x^2 (m/s^2)  x^1 (m/s)  x^0 (m)\n0.25 -2 1.5",
        "# x^2 x^1 x^0\n0.25 -2 1.5",
        "x^2,x^1,x^0\n0.25\n-2\n1.5",
        "t0,t1,x^0,x^1,x^2,R^2\n7,8,1.5,-2,0.25,0.99",
        "a2,a1,a0\n0.25,-2,1.5",
        "field,c[0],c[1],c[2],c0_err,c1_err,c2_err\n7,1.5,-2,0.25,1,1,1",
        "name,c1,c2,c3\nfit,1.5,-2,0.25",
        "c2 = 0.25\nc1 = -2\nc0 = 1.5",
        "c[2]=0.25;\nc[0]=1.5;\nc[1]=-2;",
        "term,value\n1,1.5\nx^2,0.25\nx,-2",
        ("field,c1,c2,c3\n7,1.5,-2,0.25", QUADRATIC),
        ("x^4,x^0,x^2\n0.25,1.5,-2", EVEN),
        ("x^5,x^4,x^3\n0.25,-2,1.5", {"keys": "min_degree: 3"}),
        ("x^0,x^1,x^2\n0.25,-2,1.5", REVERSED),
        ("p1,p2,p3\n1.5,-2,0.25", REVERSED),
        ("Z03 (um),Z01 (um),Z02 (um)\n0.25,1.5,-2", NOLL),
        ("Z0,Z1,Z2\n1.5,-2,0.25", NOLL),
        ("Z1,Z2,Z3\n1.5,-2,0.25", ANSI),
        ('"Z(1,1)","Z(1,-1)","Z(0,0)"\n0.25,-2,1.5', ANSI),
        ("y,x,1\n0.25,-2,1.5", {"source": "{family: monomial_2d, degree: 1}"}),
        # One row under other headings is read by position
        "a,b,c\n1.5,-2,0.25",
        "c0,c2,c4\n1.5,-2,0.25",
        "p0,v0,a0\n1.5,-2,0.25",
        ",a,b,c\n0,1.5,-2,0.25",
        ("c0,c1,d\n1.5,-2,0.25", QUADRATIC),
        ("x^0,x^1,x^2\n1.5,-2,0.25", LISTED),
        ("c2,c1,c0\n1.5,-2,0.25", {"source": "{family: lagrange, nodes: [0, 1, 2]}"}),
        # Index and value
        "0 1.5\n1 -2\n2 0.25",
        "1;1,5\n2;-2\n3;0,25",
        "0.000e+00 1.5\n1.000e+00 -2\n2.000e+00 0.25",
        ",0\n0,1.5\n1,-2\n2,0.25",
        "power,value\n2,0.25\n1,-2\n0,1.5",
        ("z 3 0.25\nz 1 1.5\nz 2 -2", NOLL),
        ("Z1 piston 1.5\nZ2 tilt x -2\nZ3 tilt y 0.25\nRMS 7", NOLL),
        ("m,n,value\n0,0,1.5\n-1,1,0.25\n1,1,-2", NOLL),
        ("term,a,b\n2,9,0.25\n0,9,1.5\n1,9,-2", {"columns": ("B",)}),
        ("7 1.5\n8 -2\n9 0.25", {"columns": ("2",)}),
        # Decimal marks
        ("1,5\n-2\n0,25", {"mark": ","}),
        ("1,5, -2, 0,25", {"mark": ","}),
        ("[1,5 -2 0,25]", {"mark": ","}),
        "sep=;\n1,5\n-2\n0,25",
        "1,5;-2;0.25",
    ]
)
def test_one_vector(read, text, options):
    assert read(text, **options) == ONE


@cases(
    [
        "[[1.5, -2, 0.25], [4, 5, 6]]",
        "[1.5, -2, 0.25]\n[4, 5, 6]",
        "[array([1.5, -2, 0.25]),\n array([4, 5, 6])]",
        "[1.5, -2, 0.25]\nthe second\n[4, 5, 6]",
        "id c0 c1 c2\n#1 1.5 -2 0.25\n#2 4 5 6",
        "[[[ 1.5 -2. 0.25]]\n\n [[4. 5. 6.]]]",
        "float c[2][3] = {\n  {1.5f, -2.f, .25f},\n  {4, 5, 6},\n};",
        "float c[2][3] = {1.5, -2, .25, 4, 5, 6};",
        "A = [1.5, -2, .25; 4, 5, 6];",
        "A =\n\n 1.5 -2 0.25\n 4 5 6",
        '{"segments": [{"t": 1, "c": [1.5, -2, 0.25]}, {"t": 2, "c": [4, 5, 6]}]}',
        '{"c0": 1.5, "c1": -2, "c2": 0.25}\n{"c2": 6, "c1": 5, "c0": 4}',
        "x0,y0,x1,y1,x2,y2\n1.5,4,-2,5,0.25,6",
        "c0_x,c1_x,c2_x,c0_y,c1_y,c2_y\n1.5,-2,0.25,4,5,6",
        "Duration,x^0,x^1,x^2,yaw^0,yaw^1,yaw^2,\n1,1.5,-2,0.25,4,5,6,",
        "index,c3,c2,c1\n0,0.25,-2,1.5\n1,6,5,4",
        "name c0 c1 c2\nfirst fit 1.5 -2 0.25\nsecond 4 5 6",
        "name,c0,c1,c2\nrun #1,1.5,-2,0.25\nrun #2,4,5,6",
        "name,c0,c1,c2\nfirst,1.5,-2,0.25\nrun 2,4,5,6",
        ("c4,c2,c0\n0.25,-2,1.5\n6,5,4", EVEN),
        ("x^0,x^1,x^2\n0.25,-2,1.5\n6,5,4", LISTED),
        ("1.5 -2 0.25\n4 5 6", ROWS),
        ("x: 1.5 -2 0.25\ny: 4 5 6", ROWS),
        ("t,a,b,c\n7,1.5,-2,0.25\n8,4,5,6", ROWS | {"columns": ("a", "b", "4")}),
        ("1.5 4\n-2 5\n0.25 6", COLUMNS),
        ("[[1.5, 4], [-2, 5], [0.25, 6]]", COLUMNS),
        ("term,fit1,fit2\n0,1.5,4\n1,-2,5\n2,0.25,6", COLUMNS),
        (",a,b\nZ3,0.25,6\nZ2,-2,5\nZ1,1.5,4", COLUMNS | NOLL),
    ]
)
def test_two_vectors(read, text, options):
    assert read(text, **options) == TWO


@pytest.mark.parametrize(
    ("text", "options", "vectors"),
    [
        ("Z2\n7\n8", NOLL | PAD, [[0, 7, 0], [0, 8, 0]]),
        ("field,Z2\n1,7", ANSI | PAD, [[0, 0, 7]]),
        ("x^2,x^0\n7,8", PAD, [[8, 0, 7]]),
        ("x^0,x^1,y^0\n7,8,9", PAD, [[7, 8], [9, 0]]),
        ("c2,c3\n7,8", QUADRATIC | PAD, [[0, 7, 8]]),
        ("c1,c2\n7,8", QUADRATIC | PAD | {"count_from": 0}, [[0, 7, 8]]),
        ("c1,c2\n7,8", QUADRATIC | PAD | {"count_from": 1}, [[7, 8, 0]]),
        ("1 7\n2 8", NOLL | PAD, [[7, 8, 0]]),
        (
            "x^2 y,1\n7,8",
            {"source": "{family: monomial_2d, degree: 3}"} | PAD,
            [[8, *[0] * 6, 7, 0, 0]],
        ),
        ("X2 7", XY | PAD, [[0, 0, 0, 7, 0, 0]]),
        ("x2,c0,c1\n9,7,8", XY | PAD, [[7, 8, 0, 0, 0, 0]]),
        ("x0,x1,x2,x3,x4,x5\n1,2,3,4,5,6", XY, [[1, 2, 3, 4, 5, 6]]),
        ("1,5", {}, [[1, 5]]),
        ("1,234.5", {}, [[1, 234.5]]),
        ("1,5\n2,5", {"mark": ","}, [[1.5, 2.5]]),
        ("1,5\n2,6", {"mark": "."}, [[5, 6]]),
        ("1,234.5\n2,345.5", {"mark": "."}, [[1234.5, 2345.5]]),
        ("1,234.5\n2,345.5", {"mark": ".", "columns": ("2",)}, [[234.5, 345.5]]),
        ("1.234;2,5;1.000.000,5", {"mark": ","}, [[1234, 2.5, 1000000.5]]),
        ("1\u202f234,5\t2,5", {"mark": ","}, [[1234.5, 2.5]]),
        ("1'234.5\n2", {"mark": "."}, [[1234.5, 2]]),
        ("name,value\nrun 1,5\nrun 2,100", {}, [[5, 100]]),
        ("offset 1,5\nslope 2,5", {}, [[1.5, 2.5]]),
        ("coefficient,term\n1,1\n2,0", {}, [[2, 1]]),
        ("1 100\n2 200", {}, [[100, 200]]),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_options_settle(read, text, options, vectors):
    assert read(text, **options) == vectors


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1 2 3\n4 5 6", {}, ":1: .*--vectors rows, --vectors columns, or --column NAME_OR_NUMBER"),
        ("x,y\n0,0\n1,3\n2,0", {}, "--vectors"),
        ("# t value\n0 0\n1 3", {}, "--vectors"),
        ("Time (s);U\n1;0\n2;3", {}, "--vectors"),
        ("Column1,Column2\n5,6\n7,8", {}, "--vectors"),
        ("t,a,b,c\n0,1,2,3\n1,4,5,6", ROWS | QUADRATIC, "found 4 .* pick each with --column"),
        ("a,b\n1,2\n3,4", {"columns": ("z",)}, "no column 'z'; choose from a, b, or"),
        ("Sensor 4, fitted in May\n1,5\n2,5", {}, ":2: the comma in '1,5' is ambiguous"),
        ("1,234.5\n2,345.5", {}, "--decimal"),
        ("1,234\n2.5\n3.5", {}, "--decimal"),
        ("1.234;2,5", {}, "both points and commas.*--decimal"),
        ("1\u00a0234,5\t2,5", {}, "--decimal"),
        ("[1,5 2,5]", {}, "--decimal"),
        ("1,5,2,5", {"mark": ","}, "cannot both"),
        ("1,5;2", {"mark": "."}, "not a number with a decimal point"),
        ("x^0,x^2\n1,2", {}, r"leave out x\^1; give --pad"),
        ("c1,c2\n1,2\n3,4", QUADRATIC | PAD, "--count-from"),
        ("1 7\n2 8", ANSI | PAD, "--count-from"),
        ("a2,a1,a0\n1,2,3", REVERSED, "positions or degrees"),
        ("Z2,Z3,Z4\n1,2,3", NOLL | PAD, "has no Z4"),
        ("Z0,Z1\n1,2", NOLL | PAD, "has no Z0"),
        ("x^0,x^1,x^2\n1,2,3", EVEN | PAD, r"has no x\^1"),
        ("x^0,x^1,x^2\n1,2,3", NOLL, "source is a surface"),
        ("x^0,x^1,x^1\n1,2,3", {}, r"x\^1 is given twice"),
        ("x^0,x^999999\n1,2", PAD, "limit of degree"),
        ("Noll,value\n1,1\n2,2\n3,3", ANSI, "indexing: noll"),
        ("Z 1 1 : 1\nZ 2 2 : 4^(1/2) (p) * COS (A)\nZ 3 3", ANSI, "are in Noll order"),
        ("x^2 x^1 x^0\n1 2", {}, ":1: the header has 3 labels"),
        ("c0,c1\n1,2\n3,4,5\n6,7", {}, ":3: this row has 3 cells"),
        ("c0,c1\n1,5,2,5\n3,5,4,5", {}, ":1: the header has 2 labels, but the rows have 4"),
        ("c0,c1\n1,2\n3\n6,7", PAD, ":3: column 'c1': a field is empty"),
        ("c0,c1\nnan,nan\n1,2", {}, ":2: column 'c0': 'nan'"),
        ("name,c0,c1\na,,\nb,1,2", {}, ":2: column 'c0': a field is empty"),
        ("name,c0,c1\na,1,2\nb,x,y\nc,1,2", {}, ":3: column 'c0': 'x'"),
        ('n,c0,c1\n"a\nb",1,2\nc,1,?', {}, ":4: column 'c1'"),
        ("offset,1\nslope,oops\nquad,3", {}, ":2: 'oops'"),
        ("0,1.5\n1,oops\n2,3", {}, ":2: 'oops'"),
        ("0,nan\n1,nan", {}, ":1: 'nan'"),
        ('value\n1\n""\n3', {}, ":3: a field is empty"),
        ("term,value\n0,\n1,", {}, "no coefficients"),
        ("term,value\nnan,1\n1,2", {}, ":2: column 'term': 'nan'"),
        ("1,2,three", {}, "'three'"),
        ("1\n2\n\nsecond fit\n3\n4", {}, ":4: 'second fit'"),
        ("3 point calibration\n1\n2", {}, "may be a title"),
        ("- 1.5\n- 2", {}, "'-' is not a number"),
        ("[[1, 2],\n [3, 4],\n [5]]", {}, ":3: this list has 1 number"),
        ("[1,\n 2,\n x]", {}, ":3: 'x'"),
        ("[1, , 2]", {}, "a field is empty"),
        ("[1. 2. 3. ... 7. 8. 9.]", {}, "not printed"),
        ("[1, 2] * 3", {}, "not a number"),
        ("[1, 2]\n3", {}, "not a number"),
        ("double c[4] = {1, 2, 3};", {}, "declared with 4"),
        ("int c[] = {010, 2};", {}, "octal"),
        ("double c[] = {[2] = 1.0, [0] = 2.0};", {}, "beside a bracket"),
        ("double c[] = {1,\n#if FINE\n2,\n#endif\n3};", {}, ":2: '#if'"),
        (
            "Polynomial([1., 2.], domain=[0., 5.], window=[-1., 1.])",
            {},
            r"variable: \(2\*x - 5\)/5",
        ),
        ('{"x": [1, 2], "y": [3, 4]}', {}, "--column"),
        ("```\n1\n```\n```\n2\n```", {}, ":4: a second fenced block"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_is_refused(read, text, options, message):
    with pytest.raises(SpecError) as refusal:
        read(text, **options)
    assert re.search(message, str(refusal.value))
