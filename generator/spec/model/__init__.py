"""What a spec says, with every default resolved."""

from .affine import IDENTITY as IDENTITY
from .affine import Affine as Affine
from .affine import Interval as Interval
from .arguments import Argument as Argument
from .bases import Basis as Basis
from .bases import Expansion as Expansion
from .bases import Family as Family
from .bases import Strand as Strand
from .jobs import Catalog as Catalog
from .jobs import Conversion as Conversion
from .jobs import Optimize as Optimize
from .jobs import Spec as Spec
from .problems import Curves as Curves
from .problems import Fit as Fit
from .problems import Problem as Problem
from .problems import Surfaces as Surfaces
from .problems import Window as Window
from .problems import is_in_place as is_in_place
from .surfaces import Placed as Placed
from .surfaces import PowerSurface as PowerSurface
from .surfaces import Surface as Surface
from .surfaces import TensorSurface as TensorSurface
from .surfaces import ZernikeSurface as ZernikeSurface
