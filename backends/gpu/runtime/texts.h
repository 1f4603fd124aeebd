/* The kernels' source, which the build embeds: scan.cl becomes wf_text_scan. Each list ends with NULL. */
#ifndef WF_GPU_TEXTS_H
#define WF_GPU_TEXTS_H

extern const char *const wf_gpu_shared_texts[];   /* what every program starts with */
extern const char *const wf_gpu_core_texts[];     /* all of the core program */
extern const char *const wf_gpu_semiring_texts[]; /* the rest of a semiring's program */
extern const char *const wf_gpu_all_texts[];
extern const char wf_text_user[], wf_text_map[], wf_text_offsets[];

extern const char wf_gpu_core_head[]; /* the core program's prelude */

#endif
