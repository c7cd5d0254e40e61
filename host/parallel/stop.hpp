// Requests to stop at the next point where no finished work is lost.
#pragma once

namespace fugacity {

/// From now on SIGINT, SIGTERM and the warning signals of batch systems ask for a stop, and so does SIGHUP unless it is
/// ignored, as under nohup. A second SIGINT ends the process at once.
void stop_on_signals();
/// Asks for a stop once this much time has passed.
void stop_after(double seconds);
void request_stop();

bool stop_requested();
bool stopped_by_signal();

}  // namespace fugacity
