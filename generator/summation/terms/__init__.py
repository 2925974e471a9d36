"""Linear forms, regions of integer points, and the hypergeometric terms that live on them."""
