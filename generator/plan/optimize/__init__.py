"""`c.optimize`: what each way to build a module is estimated to cost, and which one to take."""
