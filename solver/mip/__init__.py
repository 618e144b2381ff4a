"""Mixed-integer programs: written once as a sparse matrix, then solved whole or in slices."""
