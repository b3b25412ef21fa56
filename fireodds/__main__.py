from fireodds.cli import main

main()
