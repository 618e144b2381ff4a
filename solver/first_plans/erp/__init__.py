"""How an ERP would plan: fixed lot-sizing rules, with constant safety stocks."""
