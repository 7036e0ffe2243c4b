"""The browser workbench. Each visitor's state lives in their own Streamlit session."""

UPLOAD_MB = 200
LAYERS_VARIABLE = "SITEASSESS_APP_LAYERS"  # the operator's layers, as JSON
SHARED_VARIABLE = "SITEASSESS_APP_SHARED"
