format: jb-book
root: book/index
parts:
  - caption: The paper
    numbered: 1
    chapters:
      - file: book/toys
      - file: book/meshes
      - file: book/spaces
      - file: book/convergence
      - file: book/kernels
      - file: book/alpha
      - file: book/beta
  - caption: The verdict
    numbered: 1
    chapters:
      - file: book/claims
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: book/spurious
      - file: book/choosing
      - file: book/no_parameter
      - file: book/three_d
      - file: book/drums
      - file: book/dg_maxwell
      - file: book/your_own
  - caption: Reference
    chapters:
      - file: book/api
      - file: book/formats
      - file: book/warnings
      - file: book/solvers
      - file: book/performance
      - file: book/bibliography
