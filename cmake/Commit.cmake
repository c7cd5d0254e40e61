# Run at every build: writes the commit of SOURCE into the header OUTPUT, but only if it has changed.
set(commit unknown)
set(archived "$Format:%H$")  # `git archive` puts the commit here, as .gitattributes asks.
if(archived MATCHES "^[0-9a-f]+$")
  string(SUBSTRING ${archived} 0 12 commit)
elseif(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git -C ${SOURCE} describe --always --dirty --abbrev=12 --exclude=* OUTPUT_VARIABLE described
                  RESULT_VARIABLE failed OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(NOT failed)
    set(commit ${described})
  endif()
endif()
file(CONFIGURE OUTPUT ${OUTPUT} CONTENT "#define FUGACITY_COMMIT \"${commit}\"\n")
