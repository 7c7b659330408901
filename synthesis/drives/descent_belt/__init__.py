"""The wound belt of a flywheel elevator (Gulia, Ochan and Yudovskii, 1982)."""
