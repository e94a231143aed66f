# Sourced from the top of the checkout. Enters .venv, unless a virtual environment is active.
if [ -z "${VIRTUAL_ENV:-}" ]; then
  [ -d .venv ] || python3 -m venv .venv
  . .venv/bin/activate
fi
