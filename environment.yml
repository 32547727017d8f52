# For conda users: `conda env create -f environment.yml`, from the repository's root.
# It installs the same pinned list as `make`, jupyterlab included.
name: poissonness
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14  # later ones have no wheel of immutables, and would need a C compiler
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
