# For conda users: `conda env create -f environment.yml`, from the repository's root.
# It installs the same pinned list as `make`, jupyterlab included. The tests check this file by
# parsing only.
name: poissonness
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
