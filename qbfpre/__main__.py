from qbfpre.cli import main

main()
