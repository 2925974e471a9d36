# For the message about an unknown word. Each family, key or choice has the words that people try
# for it, and after them whatever else it takes to get what those words mean. Only true synonyms
# belong here: a basis that merely sounds alike gives wrong numbers without an error.

# Families
bernstein:
  bezier bézier:
  bpoly: "For each segment [a, b] of SciPy's BPoly, add `domain: [a, b]`."
monomial:
  power powers power_basis polynomial poly maclaurin:
  taylor: "About a point a, add `variable: x - a`. The coefficients include the 1/k!."
  polyfit polyval poly1d: "Add `order: high_to_low`."
  ppoly mkpp: >-
    For each segment of a piecewise polynomial, add `order: high_to_low`, and `variable: x - a`
    for its left breakpoint a.
chebyshev_t:
  chebyt chebyshev1 chebyshev_first_kind:
  chebyshev tchebycheff tschebyscheff cheb cheby: >-
    That is the first kind. If the series starts with c0/2, add `half_first: true`.
chebyshev_u:
  chebyu chebyshev2 chebyshev_second_kind:
shifted_chebyshev_t:
  shifted_chebyshev: That is the first kind.
gegenbauer:
  ultraspherical: Give its `lambda`.
jacobi:
  shifted_jacobi: "Add `domain: [0, 1]`, `alpha` and `beta`."
laguerre:
  generalized_laguerre associated_laguerre genlaguerre: Give its `alpha`.
hermite:
  hermite_h physicists_hermite:
hermite_e:
  probabilists_hermite hermitenorm:
rising_factorial:
  pochhammer:
lagrange:
  lagrangian nodal samples: List the `nodes`.
zernike:
  radial_zernike zernike_radial: "For the azimuthal order m, add `min_degree: m` and `step: 2` to the conversion."
  qcon forbes_qcon: >-
    Forbes's Qcon terms need `min_degree: 4` and `step: 2` in the conversion, the degree 2M + 4
    for terms 0 to M, and `variable: x/R` for the normalisation radius R.
hermite_spline:
  cubic_hermite hermite_cubic hermite3 cubic_hermite_spline ferguson: >-
    Use degree 3. The coefficients are p(a), p'(a), p(b), p'(b).
  quintic_hermite hermite_quintic hermite5: >-
    Use degree 5. The coefficients are p(a), p'(a), p''(a), then the same at b.
bspline:
  uniform_bspline basis_spline: It is one uniform segment, or with `knots` a whole spline.
  cubic_bspline: Use degree 3. It is one uniform segment, or with `knots` a whole spline.
catmull_rom:
  catmull catrom catmull_rom_spline: It is the uniform one, with tension 1/2.
zernike_2d:
  noll zernike_noll: "Add `indexing: noll` and `terms`."
  ansi osa zernike_ansi zernike_osa: "Add `indexing: ansi` and `terms`."
  fringe zernike_fringe: "Add `indexing: fringe` and `terms`."
  wyant zernike_wyant: "Add `indexing: wyant` and `terms`."
  born_wolf codev zernike_codev: "Add `indexing: born_wolf` and `terms`."
  zernike_annular annular_zernike annular mahajan: >-
    Add `obscuration`, the inner over the outer radius, with `indexing` and `terms`.
monomial_2d:
  cartesian xy xy_polynomial polynomial_2d: Give its total `degree`.
samples_2d:
  grid points: List the `points`.
  slopes shack_hartmann: "List the `points`, and add `measure: slopes`."

# Keys
conversions:
  modules:
output:
  out outdir output_dir output_folder:
from:
  source src input:
to:
  target destination dest:
degree:
  deg n:
  order: "The order of the coefficients is the key `order` inside `from` or `to`."
  size length: The degree is one less than the number of coefficients.
max_degree:
  max_order max_n:
min_degree:
  min_order m:
languages:
  lang:
description:
  comment doc:
arguments:
  args runtime_parameters: "Give each name its range, as in `{T: [0.01, 100]}`."
functions:
  operations exports emit:
prepare:
  apply: That brings apply with it.
evaluate:
  eval evaluation: Write source, target or both.
fit:
  approximate approximation reduce: Write least_squares or chebyshev.
keep_ends:
  continuity: "With `fit: least_squares`, C0 is 1, C1 is 2, and so on."
type:
  dtype precision ctype:
tolerance:
  tol epsilon eps:
coefficients:
  coeffs coefs coef:
pieces:
  segments ranges:
family:
  basis name kind type:
parameters:
  params:
order:
  reverse reversed highest_first: "Write `order: high_to_low`."
domain:
  interval range:
interval:
  range:
nodes:
  abscissae abscissas:
normalization:
  norm normalize normalized normalisation:
indexing:
  index numbering scheme convention ordering:
terms:
  modes nterms n_terms num_terms:
  jmax: It counts the terms, which is jmax + 1 with `ansi`.
radius:
  outer_radius norm_radius pupil_radius r_outer:
  diameter pupil_diameter: Give half the diameter.
center:
  centre origin decenter:
rotation:
  angle theta rotate clocking: It is in degrees, from +x towards +y.
obscuration:
  obstruction obscuration_ratio epsilon eps: It is the inner radius over the outer.
  inner_radius r_inner: Divide the inner radius by the outer.
  inner_diameter: Divide the inner diameter by the outer.
flip:
  mirror reflect: Write x or y, the axis that points the other way.

# Choices
ansi:
  osa osa_ansi ansi_osa z80.28:
fringe:
  arizona university_of_arizona zfr:
born_wolf:
  born_and_wolf zrn:
high_to_low:
  descending decreasing reversed highest_first:
low_to_high:
  ascending increasing lowest_first:
least_squares:
  lsq lstsq l2:
chebyshev:
  economization economisation:
float:
  float32 f32 single:
double:
  float64 f64:
int32:
  int integer int32_t i32 fixed q15 q31: "`input_scale` and `output_scale` say what a unit stands for."
python:
  py python3:
c:
  cpp c99: The C also compiles as C++.
