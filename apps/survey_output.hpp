// What `measure` says before it starts.
#pragma once

#include "apps/command.hpp"
#include "host/campaign/file_survey.hpp"

namespace fugacity::apps {

/// The text has at most about twenty lines. The JSON is complete.
Output survey_output(const FileSurvey& survey);

}  // namespace fugacity::apps
