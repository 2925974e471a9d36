# With the files beside it, a project as commit 319046e wrote it. Never regenerate or edit them.
version: 1
families:
  falling:
    recurrence:
      initial: [1]
      next: (x - k)*p(k)
conversions:
  stirling:
    from: falling
    to: monomial
    max_degree: 6
    languages: [python]
  move:
    from: monomial
    to: {family: bernstein, domain: [0, T]}
    degree: 2
    arguments: {T: [0.5, 4]}
    evaluate: target
    c: {type: float, prepare: true}
  plane:
    from: {family: samples_2d, points: points.csv}
    to: {family: zernike_2d, indexing: noll, terms: 3}
    fit: least_squares
  lower:
    from: {family: bernstein, degree: 3, order: high_to_low}
    to: {family: bernstein, degree: 2}
    fit: least_squares
    keep_ends: 1
    languages: [c]
