"""The start page, the workspace, and the panels that it is made of."""
