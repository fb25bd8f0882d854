# conda env create -f environment.yml
# conda activate histolib
name: histolib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0
  - scipy>=1.13
  - networkx>=3.2
  - mpmath>=1.3
  - sympy>=1.14
  - matplotlib>=3.8.4
  - pillow>=10
  - nbclient>=0.10
  - nbformat>=5.10.4
  - ipykernel>=6.17.1
  - ipywidgets>=7.7.1
  - jupyterlab>=4.2
  - nbval>=0.11
  - pip
  - pip:
      - -e .[book,handouts,lab,test]
