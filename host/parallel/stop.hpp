// Requests to stop at the next point where no finished work is lost.
#pragma once

namespace fugacity {

/// From now on SIGINT, SIGTERM and the warning signals of batch systems ask for a stop, and so does SIGHUP unless it is
/// ignored, as under nohup. A second SIGINT ends the process at once.
void stop_on_signals();
/// Asks for a stop once this much time has passed.
void stop_after(double seconds);
void request_stop();
/// For a program that runs several jobs: forgets every request and the time limit.
void clear_stop();
/// Makes stop_on_signals do nothing, for a program that has handlers of its own.
void leave_signals_alone();

bool stop_requested();
bool stopped_by_signal();

}  // namespace fugacity
