"""streamlit run app.py"""

from siteassess.ui.main import main

main()
