"""From the tables of a drawing to the laws, hinges and shear strengths of its members."""
