"""Pick a source and a target, and watch the method find the target's causes and effects."""

import streamlit as st

from mmb_explorer.app.navigation import require_navigation
from mmb_explorer.app.runs import run_of
from mmb_explorer.app.session import get_workspace

require_navigation()
workspace = get_workspace()
st.json(dict(run_of(workspace).edges))
