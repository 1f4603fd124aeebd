/* Fitting a job to a back end. */
#ifndef WF_RUN_H
#define WF_RUN_H

#include "backends/job.h"

/* Runs a job, as the caller gave it, on one back end. It converts the bitmap and full matrices that the
 * back end does not take to CSR, aligns the job unless the back end takes dictionaries, and gives a result of
 * the job's true shape. It passes WF_DECLINED on. */
GrB_Info wf_run_on(const wf_backend *backend, wf_store **result, const wf_job *job);

#endif
