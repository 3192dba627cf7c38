package kernel

import "time"

// abortion tells which requests were sent in one batch with a cell that has failed. Some of them
// may still be on their way.
type abortion struct {
	arrivedBy time.Time // on our clock
	session   string
	sentBy    time.Time // on that session's clock
}

// batchGap is how long a failure waits for the rest of its batch to be sent.
const batchGap = 200 * time.Millisecond

func (m *message) sent() time.Time {
	date, _ := time.Parse(time.RFC3339Nano, m.header.text("date")) // zero if it is absent
	return date
}

// abortAfter must be called before the client is told of the failure.
func abortAfter(failed *message) abortion {
	time.Sleep(time.Until(failed.arrived.Add(batchGap)))
	now := time.Now()
	// Some clients give their dates to the millisecond.
	return abortion{now, failed.header.text("session"), failed.sent().Add(now.Sub(failed.arrived) - time.Millisecond)}
}

func (a abortion) covers(m *message) bool {
	sameClient := m.header.text("session") == a.session && m.sent().Nanosecond() != 0
	return m.arrived.Before(a.arrivedBy) || sameClient && m.sent().Before(a.sentBy) && m.arrived.Before(a.arrivedBy.Add(time.Minute))
}
