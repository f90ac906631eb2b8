# The native peers, for micromamba, mamba or conda. `npm run bench -- install` makes this environment.
channels: [conda-forge]
dependencies:
  - python=3.12
  - highspy=1.15.1
  - pyscipopt=6.2.1
  - scip=10.0.1
