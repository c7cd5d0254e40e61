// Requests to stop at the next point where no finished work is lost.
#pragma once

namespace fugacity {

/// The first SIGINT or SIGTERM from now on asks for a stop. A second SIGINT ends the process at once.
void stop_on_signals();
/// Asks for a stop once this much time has passed.
void stop_after(double seconds);
void request_stop();

bool stop_requested();
bool stopped_by_signal();

}  // namespace fugacity
