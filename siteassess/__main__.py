from siteassess.cli.entry import main

main()
