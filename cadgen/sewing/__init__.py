"""Works out what a cam sews: its pattern, the sew-out and the needle's timing."""
