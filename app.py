"""MMB Explorer. Start it with `streamlit run app.py`."""

import streamlit as st

from mmb_explorer.app.navigation import ICON, show_current_page

st.set_page_config(page_icon=ICON, layout="wide")
show_current_page()
