// What CUDA C++ has built in, for the host's compiler. As in NVRTC, there are no standard headers, and the
// atomics exist for the same few types only.
#include "kernel_abi.h"

typedef decltype(sizeof 0) size_t;
#define NULL 0

#define __CUDA_ARCH__ 600
#define __device__
#define __forceinline__ inline
#define __shared__ static __attribute__((section("standin_shared")))

namespace standin {
typedef unsigned long long word;
static const standin_runtime *runtime;
__shared__ char first_shared __attribute__((used));
extern "C" __attribute__((visibility("hidden"))) char __start_standin_shared[], __stop_standin_shared[];

static void prepare(const standin_runtime *given) {
    runtime = given;
    __builtin_memset(__start_standin_shared, 0xCD, __stop_standin_shared - __start_standin_shared);
}

template <class To, class From> static To bits(From from) {
    To to{};
    __builtin_memcpy(&to, &from, sizeof to < sizeof from ? sizeof to : sizeof from);
    return to;
}

template <class T> static T shuffle(int line, unsigned mask, T value, unsigned lane) {
    return bits<T>(runtime->meet(STANDIN_SHUFFLE, line, mask, bits<word>(value), lane % 32));
}

static unsigned lane_below(unsigned distance) {
    unsigned lane = runtime->thread.x % 32;
    return lane >= distance ? lane - distance : lane;
}

template <class T> struct parameter {
    static_assert(sizeof(T) <= sizeof(word), "a kernel's argument has at most 8 bytes");
    enum { size = sizeof(T) };
};
template <class T> struct parameter<T *> {
    enum { size = STANDIN_POINTER };
};

template <class F, F *kernel> struct entry;
template <class... A, void (*kernel)(A...)> struct entry<void(A...), kernel> {
    static constexpr unsigned char parameters[] = {parameter<A>::size..., STANDIN_NO_MORE};
    entry(A... arguments) {
        kernel(arguments...);
    }
    static void run(const word *next) {
        entry{bits<A>(*next++)...}; // braces, for their left-to-right order
    }
};
} // namespace standin

#ifdef __clang__
#define STANDIN_UNCOUNTED __attribute__((no_sanitize("coverage")))
#else
#define STANDIN_UNCOUNTED __attribute__((no_sanitize_coverage))
#endif
extern "C" STANDIN_UNCOUNTED void __sanitizer_cov_trace_pc() {
    if (standin::runtime) ++*standin::runtime->steps;
}

#define STANDIN_EXPORT(name)                                                                         \
    extern "C" __attribute__((visibility("default"))) const standin_kernel standin_kernel_##name = { \
        standin::entry<decltype(name), name>::parameters, standin::prepare,                          \
        standin::entry<decltype(name), name>::run};

#define threadIdx (standin::runtime->thread)
#define blockIdx (standin::runtime->block)
#define blockDim (standin::runtime->block_size)
#define gridDim (standin::runtime->grid_size)

#define __syncthreads() ((void)standin::runtime->meet(STANDIN_SYNC_BLOCK, __LINE__, ~0U, 0, 0))
#define __syncwarp() ((void)standin::runtime->meet(STANDIN_SYNC_WARP, __LINE__, ~0U, 0, 0))
#define __ballot_sync(mask, p) ((unsigned)standin::runtime->meet(STANDIN_BALLOT, __LINE__, mask, (p) != 0, 0))
#define __shfl_sync(mask, x, lane) standin::shuffle(__LINE__, mask, x, lane)
#define __shfl_xor_sync(mask, x, flip) standin::shuffle(__LINE__, mask, x, threadIdx.x ^ (flip))
#define __shfl_up_sync(mask, x, distance) standin::shuffle(__LINE__, mask, x, standin::lane_below(distance))

// Threads take turns, so a plain update is atomic.
#define STANDIN_ATOMIC(name, T, update) \
    static inline T name(T *p, T x) {   \
        T old = *p;                     \
        *p = (update);                  \
        return old;                     \
    }
#define STANDIN_INTEGER(T)                             \
    STANDIN_ATOMIC(atomicAdd, T, old + x)              \
    STANDIN_ATOMIC(atomicMin, T, x < old ? x : old)    \
    STANDIN_ATOMIC(atomicMax, T, x > old ? x : old)    \
    STANDIN_ATOMIC(atomicAnd, T, (old & x))            \
    STANDIN_ATOMIC(atomicOr, T, old | x)               \
    STANDIN_ATOMIC(atomicXor, T, old ^ x)              \
    STANDIN_ATOMIC(atomicExch, T, x)                   \
    static inline T atomicCAS(T *p, T expected, T x) { \
        T old = *p;                                    \
        if (old == expected) *p = x;                   \
        return old;                                    \
    }
STANDIN_INTEGER(int)
STANDIN_INTEGER(unsigned)
STANDIN_INTEGER(unsigned long long)
STANDIN_ATOMIC(atomicAdd, double, old + x)
static inline float standin_flushed(float x) {
    return __builtin_fabsf(x) < 0x1p-126F ? __builtin_copysignf(0, x) : x;
}
STANDIN_ATOMIC(atomicAdd, float, standin_flushed(standin_flushed(old) + standin_flushed(x)))

// clang-format off
#define STANDIN_ORDER(T) \
    static inline T min(T x, T y) { return x < y ? x : y; } \
    static inline T max(T x, T y) { return x > y ? x : y; }
STANDIN_ORDER(int) STANDIN_ORDER(unsigned) STANDIN_ORDER(long long) STANDIN_ORDER(unsigned long long)

static inline int abs(int x) { return x < 0 ? -x : x; }
static inline long long abs(long long x) { return x < 0 ? -x : x; }
static inline int __popc(unsigned x) { return __builtin_popcount(x); }
static inline int __popcll(unsigned long long x) { return __builtin_popcountll(x); }
static inline int __clz(int x) { return x ? __builtin_clz(x) : 32; }
static inline int __clzll(long long x) { return x ? __builtin_clzll(x) : 64; }
static inline float __int_as_float(int x) { return standin::bits<float>(x); }
static inline float __uint_as_float(unsigned x) { return standin::bits<float>(x); }
static inline unsigned __float_as_uint(float x) { return standin::bits<unsigned>(x); }
static inline double __longlong_as_double(long long x) { return standin::bits<double>(x); }
static inline long long __double_as_longlong(double x) { return standin::bits<long long>(x); }

#define STANDIN_UNARY(name) \
    static inline double name(double x) { return __builtin_##name(x); } \
    static inline float name(float x) { return __builtin_##name##f(x); } \
    static inline float name##f(float x) { return __builtin_##name##f(x); }
#define STANDIN_BINARY(name) \
    static inline double name(double x, double y) { return __builtin_##name(x, y); } \
    static inline float name(float x, float y) { return __builtin_##name##f(x, y); } \
    static inline float name##f(float x, float y) { return __builtin_##name##f(x, y); }
#define STANDIN_CLASS(f) \
    static inline bool f(double x) { return __builtin_##f(x); } \
    static inline bool f(float x) { return __builtin_##f(x); }
// The namespace keeps their linker names apart from the C library's, which the built-ins call.
inline namespace standin_math {
STANDIN_UNARY(fabs) STANDIN_UNARY(sqrt) STANDIN_UNARY(exp) STANDIN_UNARY(log) STANDIN_UNARY(floor)
STANDIN_UNARY(ceil) STANDIN_UNARY(trunc) STANDIN_UNARY(round) STANDIN_UNARY(rint)
STANDIN_BINARY(fmin) STANDIN_BINARY(fmax) STANDIN_BINARY(pow) STANDIN_BINARY(fmod) STANDIN_BINARY(copysign)
static inline double fma(double x, double y, double z) { return __builtin_fma(x, y, z); }
STANDIN_CLASS(isnan) STANDIN_CLASS(isinf) STANDIN_CLASS(isfinite) STANDIN_CLASS(signbit)
}
// clang-format on
