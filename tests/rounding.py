"""A floating-point type in exact fractions, for `Interpreted` to run a tree in."""

import operator
from fractions import Fraction

RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
RELATIONS |= {"==": operator.eq, "!=": operator.ne}


class Product(Fraction):
    """A rounded product, which remembers its exact value for a fused multiply-add."""

    exact: Fraction


class Rounding:
    """Without a format it is exact. `fuses` says, for each sum with a product, whether to fuse."""

    def __init__(self, number_format=None, fuses=lambda: False):
        self.format, self.fuses = number_format, fuses

    def constant(self, value):
        return Fraction(self.format.round(Fraction(value))) if self.format else Fraction(value)

    converted = constant

    def negative(self, a):
        return self._product(-a.exact) if isinstance(a, Product) else -a

    def add(self, a, b):
        for product, other in ((a, b), (b, a)):
            if isinstance(product, Product) and self.fuses():
                return self.constant(product.exact + other)
        return self.constant(a + b)

    def subtract(self, a, b):
        return self.add(a, self.negative(b))

    def multiply(self, a, b):
        return self._product(a * b)

    def _product(self, exact):
        result = Product(self.constant(exact))
        result.exact = exact
        return result

    def divide(self, a, b):
        return self.constant(Fraction(a) / b)

    def compare(self, relation, a, b):
        return RELATIONS[relation](a, b)

    def select(self, condition, then, otherwise):
        return then if condition else otherwise
