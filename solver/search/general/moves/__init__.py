"""The moves. Each proposes edits, or marks items whose lots are to be laid out anew."""
