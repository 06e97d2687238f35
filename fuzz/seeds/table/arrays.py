A = np.array([[3, Fraction(1, 3)], [5, 1]])  # rows
B = A.T
