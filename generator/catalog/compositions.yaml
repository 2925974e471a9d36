# The eight compositions of D. A. Wolfram, "Change of Basis from Bernstein to Zernike", with the
# matrix's own indices put in:
#
#   M[i][j] = sum over v from 0 to min(last) of  to(to_powers) * from(from_powers)
#
# `to` is the source's coefficient function and `from` the target's. Each takes (degree, lowest
# power, k), where k counts steps down from the degree. Outside `shape` the entries are zero.

descending to descending:
  source: descending
  target: descending
  step: 1
  shape: upper
  last: [j - i]
  to_powers: [m + j, m, v]
  from_powers: [m + j - v, m, j - i - v]

ascending to ascending:
  source: ascending
  target: ascending
  step: 1
  shape: lower
  last: [i - j]
  to_powers: [n, m + j, n - m - j - v]
  from_powers: [n, m + j + v, n - m - i]

descending to ascending:
  source: descending
  target: ascending
  step: 1
  shape: full
  last: [i, j]
  to_powers: [m + j, m, j - v]
  from_powers: [n, m + v, n - m - i]

ascending to descending:
  source: ascending
  target: descending
  step: 1
  shape: full
  last: [n - m - i, n - m - j]
  to_powers: [n, m + j, v]
  from_powers: [n - v, m, n - m - i - v]

descending to descending, with parity:
  source: descending
  target: descending
  step: 2
  shape: upper
  last: [j - i]  # printed as (n - m)/2, which runs outside the triangle
  to_powers: [m + 2*j, m, v]
  from_powers: [m + 2*j - 2*v, m, j - i - v]

ascending to ascending, with parity:
  source: ascending
  target: ascending
  step: 2
  shape: lower
  last: [i - j]
  to_powers: [n, m + 2*j, (n - m)/2 - j - v]
  from_powers: [n, m + 2*j + 2*v, (n - m)/2 - i]

descending to ascending, with parity:
  source: descending
  target: ascending
  step: 2
  shape: full
  last: [i, j]
  to_powers: [m + 2*j, m, j - v]
  from_powers: [n, m + 2*v, (n - m)/2 - i]

ascending to descending, with parity:
  source: ascending
  target: descending
  step: 2
  shape: full
  last: [(n - m)/2 - i, (n - m)/2 - j]
  to_powers: [n, m + 2*j, v]
  from_powers: [n - 2*v, m, (n - m)/2 - i - v]
