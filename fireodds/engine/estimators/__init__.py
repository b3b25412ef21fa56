"""What takes more than plain samples: rare failures, Sobol' indices, sizes and lifetime risk."""
