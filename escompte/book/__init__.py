"""A fund's policies as the kernels take them: sorted into classes, merged where that is exact, and scheduled."""
