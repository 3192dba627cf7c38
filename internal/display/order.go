package display

// GoNB reads what a program prints and what it displays from two pipes, so a display can overtake
// the text before it. Under our kernel a program therefore prints a Mark before each display, and
// numbers the display. The kernel takes the marks out, and holds each display until its mark has come.
const (
	// Mark is one of Unicode's noncharacters, which no text has a use for.
	Mark = "\uFDD0"
	// MarkNumber is the MIME type under which a display has the number of its mark, counted from 1.
	MarkNumber = "application/x-cvnnlab-mark"
	// MarksVariable names a file that exists just while the kernel takes marks out.
	MarksVariable = "CVNNLAB_MARKS"
)
