from siteassess.cli import main

main()
