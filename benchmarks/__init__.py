"""Speed and scale, measured on the installed program. They are no part of the package."""
