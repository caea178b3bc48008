from oras.cli import main

main()
