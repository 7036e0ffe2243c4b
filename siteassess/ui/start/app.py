"""What `siteassess app` hands to Streamlit. It sits alone because Streamlit puts its folder on the import path."""

from siteassess.ui.main import main

main()
