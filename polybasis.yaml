# The modules that ship with polybasis. `make generate` writes them to generated/.
# Most name the functions that their job needs. The pairs of Wolfram's paper have them all.
version: 1
output: generated

polynomials:
  type_t_millivolts:
    description: >-
      A type T thermocouple's millivolts at x degrees Celsius. The coefficients are those of NIST's
      ITS-90 Thermocouple Database (SRD 60).
    pieces:
      - interval: [-270, 0]
        coefficients: [
          0, 0.387481063640E-01, 0.441944343470E-04, 0.118443231050E-06, 0.200329735540E-07,
          0.901380195590E-09, 0.226511565930E-10, 0.360711542050E-12, 0.384939398830E-14,
          0.282135219250E-16, 0.142515947790E-18, 0.487686622860E-21, 0.107955392700E-23,
          0.139450270620E-26, 0.797951539270E-30,
        ]
      - interval: [0, 400]
        coefficients: [
          0, 0.387481063640E-01, 0.332922278800E-04, 0.206182434040E-06, -0.218822568460E-08,
          0.109968809280E-10, -0.308157587720E-13, 0.454791352900E-16, -0.275129016730E-19,
        ]
    c: {type: float}

  adc_correction:
    description: An example of a 12-bit converter's correction, in thousandths of a count.
    interval: [0, 4095]
    coefficients: [-0.5, -0.05, 1e-4, -5e-8, 1e-11]
    c: {type: int32, output_scale: 0.001}

conversions:
  # Curves and motion profiles

  bernstein_to_monomial:
    from: bernstein
    to: monomial
    max_degree: 24

  monomial_to_bernstein:
    from: monomial
    to: bernstein
    max_degree: 64

  cubic_bezier_to_power:
    description: Control points of a cubic Bezier curve to the coefficients of 1, t, t^2, t^3.
    from: bernstein
    to: monomial
    degree: 3
    functions: [convert]
    c: {type: float}

  segment_to_bezier:
    description: A trajectory segment's powers of time, to its control points over the duration T.
    from: monomial
    to: {family: bernstein, domain: [0, T]}
    degree: 7
    arguments: {T: [0.01, 100]}
    functions: [convert, convert_batch, convert_array]
    c: {type: float}

  split_cubic:
    description: The part of a cubic Bezier curve from a to b. Use 0, t and t, 1 to split it at t.
    from: bernstein
    to: {family: bernstein, domain: [a, b]}
    degree: 3
    arguments: {a: [0, 1], b: [0, 1]}
    functions: [convert, convert_batch]
    c: {type: float}

  quintic_profile_q31:
    description: A quintic motion profile's control points to powers of time, without an FPU.
    from: bernstein
    to: monomial
    degree: 5
    functions: [convert, self_test]
    c: {type: q31}

  legendre_to_bernstein:
    description: >-
      Every entry is right at every degree, but control points of a high degree are huge: keep
      to exact fractions in Python from degree 49 on.
    from: shifted_legendre
    to: bernstein
    max_degree: 256
    acknowledge: [conditioning]

  bezier_recurrences:
    description: Rows and columns at the degrees of firmware, in 64-bit integers.
    from: shifted_legendre
    to: bernstein
    max_degree: 10
    functions: [row, column]

  quick_bezier:
    description: A run-time degree whose tables are small, so that they are stored.
    from: shifted_legendre
    to: bernstein
    max_degree: 15
    functions: [convert]
    c: {type: float}

  small_bezier:
    description: The same in the least flash, by Clenshaw's algorithm.
    from: shifted_legendre
    to: bernstein
    max_degree: 15
    functions: [convert]
    c: {type: float, arithmetic: fast, optimize: size}

  prepared_bezier:
    description: Many curves of one degree, which is known only at run time.
    from: shifted_legendre
    to: bernstein
    max_degree: 24
    functions: [convert, prepare]
    c: {type: float}
    acknowledge: [conditioning]

  bernstein_to_legendre:
    from: bernstein
    to: shifted_legendre
    max_degree: 256

  # Approximation and spectral methods

  legendre_to_chebyshev:
    from: legendre
    to: chebyshev_t
    max_degree: 256

  chebyshev_to_legendre:
    from: chebyshev_t
    to: legendre
    max_degree: 64
    functions: [row, column, convert]
    c: {arithmetic: fast}

  legendre_to_chebyshev_7:
    from: legendre
    to: chebyshev_t
    degree: 7
    functions: [convert, convert_batch]
    c: {type: float}

  chebyshev_to_monomial:
    from: chebyshev_t
    to: monomial
    max_degree: 32
    functions: [convert]

  chebyshev_to_power_q15:
    from: chebyshev_t
    to: monomial
    degree: 4
    functions: [convert]
    c: {type: q15}

  diode_calibration:
    description: A cryogenic diode's Chebyshev fit, as powers of the scaled voltage for Horner's rule.
    from: {family: chebyshev_t, domain: [0.909416, 1.122751]}
    to: {family: monomial, variable: (2*x - 2.032167)/0.213335}
    degree: 11
    functions: [convert]
    c: {type: float}

  hermite_to_monomial:
    from: hermite_e
    to: monomial
    max_degree: 32
    functions: [convert]

  # Radial polynomials

  zernike_to_monomial:
    from: zernike
    to: monomial
    max_degree: 32
    min_degree: any
    step: 2

  monomial_to_zernike:
    from: monomial
    to: zernike
    max_degree: 64
    min_degree: any
    step: 2

  zernike_to_chebyshev:
    from: zernike
    to: chebyshev_t
    max_degree: 32
    min_degree: any
    step: 2

  bernstein_to_zernike:
    from: bernstein
    to: {family: zernike, direction: ascending, superpose: plus}
    max_degree: 16
    min_degree: any

  qcon_to_asphere:
    description: Forbes Qcon terms on an aperture of radius 12.5, to the even asphere's A4 to A10.
    from: {family: zernike, domain: [0, 12.5]}
    to: monomial
    degree: 10
    min_degree: 4
    step: 2
    functions: [convert]

  # Two degrees, splines and evaluation

  quadratic_to_cubic:
    from: {family: bernstein, degree: 2}
    to: {family: bernstein, degree: 3}
    functions: [convert]
    c: {type: float}

  cubic_to_quadratic:
    description: The nearest quadratic Bezier curve with the same end points.
    from: {family: bernstein, degree: 3}
    to: {family: bernstein, degree: 2}
    fit: least_squares
    keep_ends: 1
    functions: [convert]
    c: {type: float}

  bspline_to_bezier:
    from: bspline
    to: bernstein
    degree: 3
    functions: [convert, convert_batch]
    c: {type: float}

  spline_to_bezier:
    description: Any B-spline up to degree 5, as a DXF or a CAD file has it, to Bezier segments.
    from: {family: bspline, knots: any}
    to: bernstein
    max_degree: 5

  ephemeris_velocity:
    description: >-
      A Chebyshev record of a position, to that of the velocity. The record reaches `radius` seconds
      to either side of its midpoint, from which x is counted.
    from: {family: chebyshev_t, domain: [-radius, radius]}
    to: {family: chebyshev_t, domain: [-radius, radius]}
    max_degree: 20
    derivative: 1
    arguments: {radius: [1, 1e8]}
    functions: [convert, convert_batch, target_value]

  quintic_segment:
    description: Position, velocity and acceleration at both ends of a move of duration T.
    from: {family: hermite_spline, domain: [0, T]}
    to: monomial
    degree: 5
    arguments: {T: [0.1, 60]}
    functions: [convert, source_value, source_derivatives]
    c: {type: float}

  calibration_fit:
    description: Readings at six temperatures, to a Chebyshev series that the firmware evaluates.
    from: {family: lagrange, nodes: [0, 20, 40, 60, 80, 100]}
    to: {family: chebyshev_t, domain: [0, 100], degree: 3}
    fit: least_squares
    functions: [convert, target_value]
    c: {type: float}

  # Wavefronts and surfaces

  noll_to_cartesian:
    from: {family: zernike_2d, indexing: noll, terms: 37}
    to: {family: monomial_2d, degree: 8}
    functions: [convert, convert_array, self_test]
    c: {type: float}

  cartesian_to_noll:
    from: {family: monomial_2d, degree: 6}
    to: {family: zernike_2d, indexing: noll, terms: 28}
    functions: [convert, convert_array]

  fringe_to_noll:
    from: {family: zernike_2d, indexing: fringe, terms: 37}
    to: {family: zernike_2d, indexing: noll, terms: 79}
    functions: [convert, convert_array]

  pupil_rescale:
    description: A wavefront measured on a 6 mm pupil, on the central 4 mm of it.
    from: {family: zernike_2d, indexing: ansi, terms: 28, radius: 3}
    to: {family: zernike_2d, indexing: ansi, terms: 28, radius: 2}
    functions: [convert]
    c: {type: float}

  eye_pupil:
    description: A wavefront measured over 7 mm, on the pupil that the eye has in this frame.
    from: {family: zernike_2d, indexing: ansi, terms: 28, radius: 3.5}
    to: {family: zernike_2d, indexing: ansi, terms: 28, radius: r, center: [cx, cy]}
    arguments: {r: [1, 3.5], cx: [-1, 1], cy: [-1, 1]}
    functions: [convert, prepare]
    c: {type: float}

  annular_to_noll:
    description: A telescope's annular terms as circular ones that give the same wavefront.
    from: {family: zernike_2d, indexing: noll, terms: 22, obscuration: 0.61}
    to: {family: zernike_2d, indexing: noll, terms: 22}
    functions: [convert]

  lenslet_reconstructor:
    description: Slopes at 12 lenslets of pitch 1 mm, to the wavefront on a pupil of 4 mm.
    from:
      family: samples_2d
      measure: slopes
      points: [
                      [-0.5, -1.5], [0.5, -1.5],
        [-1.5, -0.5], [-0.5, -0.5], [0.5, -0.5], [1.5, -0.5],
        [-1.5,  0.5], [-0.5,  0.5], [0.5,  0.5], [1.5,  0.5],
                      [-0.5,  1.5], [0.5,  1.5],
      ]
    to: {family: zernike_2d, indexing: noll, terms: 11, radius: 2}
    fit: least_squares
    functions: [convert, target_value, target_gradient]
    c: {type: float}

  wavefront_sensor:
    description: >-
      Slopes at any lenslets, to the wavefront on a pupil of 4 mm. Pass NaN or the weight 0 for a
      spot that is lost.
    from: {family: samples_2d, points: any, measure: slopes}
    to: {family: zernike_2d, indexing: noll, terms: 15, radius: 2}
    fit: least_squares
    c: {type: float}

  wavefront_map:
    description: A wavefront and its slopes at every pixel of a map.
    from: {family: zernike_2d, indexing: noll, terms: 11}
    to: {family: monomial_2d, degree: 4}
    functions: [source_value, source_values, source_gradients]
    c: {type: float}

  bezier_patch_to_zernike:
    description: A bicubic Bezier patch on the square around the unit pupil.
    from:
      x: {family: bernstein, domain: [-1, 1]}
      y: {family: bernstein, domain: [-1, 1]}
      degree: [3, 3]
    to: {family: zernike_2d, indexing: noll, terms: 28}
    functions: [convert]
