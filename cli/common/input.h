/* Ways in which a command may adjust how its input is read. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "cli/common/job.h"

/* For a command that computes nothing from the weights. */
void cli_allow_complex(const cli_options *options, weft_load_options *how);

#endif
