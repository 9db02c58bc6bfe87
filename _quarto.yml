# `quarto render` in this folder renders each built issue, reports/<name>/<date>/, into _rendered/.
# An issue is a Quarto project of its own, and projects do not nest, so a script does the work.
project:
  type: default
  render: []
  pre-render: _quarto.lua
