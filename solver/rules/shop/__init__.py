"""The shop rules: alternatives, changeovers, crews, importance, shelf life and stores."""
