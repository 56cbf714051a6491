from phraseloom.cli.main import main

main()
