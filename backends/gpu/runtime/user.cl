/* What a user's operators may use beyond the bridge. */

typedef uint64_t GrB_Index;

#ifdef __OPENCL_VERSION__
#define fabsf(x) fabs((float)(x))
#define sqrtf(x) sqrt((float)(x))
#define expf(x) exp((float)(x))
#define logf(x) log((float)(x))
#define floorf(x) floor((float)(x))
#define ceilf(x) ceil((float)(x))
#define powf(x, y) pow((float)(x), (float)(y))
#define fminf(x, y) fmin((float)(x), (float)(y))
#define fmaxf(x, y) fmax((float)(x), (float)(y))
#endif
