"""Engineering drawings and print templates, laid out in metres of paper."""
