# One segment of a spline. Its members all have the basis's degree, so they form no triangle.

bspline:
  title: uniform B-splines
  symbol: N
  interval: [0, 1]
  # Cox and de Boor's rule on whole knots; member k is the spline with support [k - n, k + 1].
  triangle: ((x + n - k)*p(k - 1) + (k + 1 - x)*p(k))/n

catmull_rom:
  title: Catmull-Rom splines
  interval: [0, 1]
  # The slope at a point is the tension times the difference of its neighbours.
  parameters: [tension]
  defaults: {tension: 1/2}
  members:
    - -tension*x*(1 - x)**2
    - (1 + 2*x)*(1 - x)**2 + tension*x**2*(1 - x)
    - (3 - 2*x)*x**2 + tension*x*(1 - x)**2
    - -tension*x**2*(1 - x)

hermite_spline:
  title: Hermite splines
  interval: [0, 1]
  derivatives_at: [0, 1]
