/* The start of every device program: one subset of C that compiles as CUDA C++ and as OpenCL C 1.2.
 *
 * Qualifiers
 *   WF_KERNEL name(...)        a kernel of groups, for wf_launch
 *   WF_FULL_KERNEL name(...)   the same for groups of 256 only, which the compiler then has to allow for
 *   WF_TEAM_KERNEL name(...)   a kernel of teams, for wf_launch_teams
 *   WF_FUNCTION                a helper
 *   WF_GLOBAL, WF_LOCAL        what a pointer points into: a buffer, or shared memory
 *   WF_SHARED u32 name[n];     a group's shared array, at the outermost level of a WF_KERNEL
 *   WF_RESTRICT
 * Types: u8 to u64, i8 to i64, the names and limits of stdint.h, float, and double if WF_HAS_FP64. A bool is
 * never a kernel's argument or in a buffer: use u8. Pointers need casts, as in C++.
 *
 * Groups: wf_thread_id() of wf_thread_count() and wf_group_id() of wf_group_count(), as u64; wf_local_id() of
 * wf_group_size(), as u32. wf_group_barrier() also orders the group's shared and global accesses.
 * wf_subgroup_barrier(), which the whole group calls too, does so only within each run of 32 threads.
 *
 * Teams have 32 lanes: a warp in CUDA, a work-group in OpenCL. A WF_TEAM_KERNEL starts with `WF_TEAM(team);`
 * and any `WF_TEAM_SHARED(type, name, n);`, and uses no group function. More teams than asked for may run.
 *   wf_lane(), wf_team_id(), wf_team_count()
 *   wf_team_barrier()                  orders the team's shared and global accesses
 *   wf_team_ballot(team, p)            bit l is lane l's p
 *   wf_team_broadcast32(team, x, l)    lane l's x; lanes may name different lanes
 *   wf_team_sum32(team, x)             the sum, in every lane
 *   wf_team_scan32(team, x, &total)    the sum over the lanes below this one
 * The last three also come with 64. All lanes make each call together, and none stands in for a barrier.
 * Where WF_SUBGROUP is defined, a group's runs of 32 threads can make these calls too, with it as their team.
 *
 * Atomics return the old value, order nothing else, and take a pointer to global or shared memory:
 *   wf_atomic_{add,min,max,and,or,xor,exchange}32(p, x), wf_atomic_cas32(p, expected, x), wf_atomic_load32(p)
 *   wf_atomic_{add,exchange}64(p, x), wf_atomic_cas64(p, expected, x), wf_atomic_load64(p)
 * They work on u32 and u64; min32 and max32 on i32 too. wf_atomic_{min,max}64 take global u64 only.
 * wf_atomic_add_double(p, x) exists where it is defined as a macro; it takes x as a u64 of its bits, and p as
 * a pointer to one. So does wf_atomic_add_float, with u32, but it may flush denormals to zero.
 * wf_peek32(p) reads a word in which others are setting bits, and may miss any of them.
 * In OpenCL 1.2, where that read is a race, it is always 0.
 *
 * Bits: wf_popcount32, wf_leading_zeros32 and wf_trailing_zeros32 (32 for 0), the same with 64;
 * wf_float_bits, wf_bits_float, wf_double_bits, wf_bits_double. A product and a sum are never fused. */

#define WF_LANES 32

#ifdef __OPENCL_VERSION__

#pragma OPENCL EXTENSION cl_khr_int64_base_atomics : enable
#pragma OPENCL FP_CONTRACT OFF
#ifdef cl_khr_fp64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define WF_HAS_FP64 1
#else
#define WF_HAS_FP64 0
#endif

typedef long int64_t;
typedef unsigned long uint64_t;
#define INT64_C(x) x##L
#define UINT64_C(x) x##UL
#ifndef NULL
#define NULL 0
#endif

#define WF_KERNEL __kernel void
#define WF_FULL_KERNEL __kernel __attribute__((reqd_work_group_size(256, 1, 1))) void
#define WF_TEAM_KERNEL __kernel __attribute__((reqd_work_group_size(WF_LANES, 1, 1))) void
#define WF_FUNCTION static inline
#define WF_GLOBAL __global
#define WF_LOCAL __local
#define WF_SHARED __local
#define WF_RESTRICT restrict

#else

#define WF_HAS_FP64 1

typedef long long int64_t;
typedef unsigned long long uint64_t;
#define INT64_C(x) x##LL
#define UINT64_C(x) x##ULL
#define INFINITY __int_as_float(0x7f800000)
#define NAN __int_as_float(0x7fc00000)

/* The host defines WF_TEAMS_PER_GROUP: blocks of one warp would leave most of a multiprocessor idle. */
#define WF_KERNEL extern "C" __global__ void
#define WF_FULL_KERNEL WF_KERNEL /* 255 registers for each of 256 threads always fit */
#define WF_TEAM_KERNEL extern "C" __global__ void
#define WF_FUNCTION static __device__ inline
#define WF_GLOBAL
#define WF_LOCAL
#define WF_SHARED __shared__
#define WF_RESTRICT __restrict__
#define restrict __restrict__

#endif

typedef signed char int8_t, i8;
typedef unsigned char uint8_t, u8;
typedef short int16_t, i16;
typedef unsigned short uint16_t, u16;
typedef int int32_t, i32;
typedef unsigned int uint32_t, u32;
typedef int64_t i64;
typedef uint64_t u64;

#define INT8_MAX 127
#define INT16_MAX 32767
#define INT32_MAX 2147483647
#define INT64_MAX INT64_C(9223372036854775807)
#define INT8_MIN (-INT8_MAX - 1)
#define INT16_MIN (-INT16_MAX - 1)
#define INT32_MIN (-INT32_MAX - 1)
#define INT64_MIN (-INT64_MAX - 1)
#define UINT8_MAX 255
#define UINT16_MAX 65535
#define UINT32_MAX 4294967295U
#define UINT64_MAX UINT64_C(18446744073709551615)

#ifdef __OPENCL_VERSION__

#define wf_local_id() ((u32)get_local_id(0))
#define wf_group_size() ((u32)get_local_size(0))
#define wf_group_id() ((u64)get_group_id(0))
#define wf_group_count() ((u64)get_num_groups(0))
#define wf_group_barrier() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#define wf_subgroup_barrier() wf_group_barrier()

#define wf_atomic_add32(p, x) atomic_add(p, (u32)(x))
#define wf_atomic_min32(p, x) atomic_min(p, x)
#define wf_atomic_max32(p, x) atomic_max(p, x)
#define wf_atomic_and32(p, x) atomic_and(p, (u32)(x))
#define wf_atomic_or32(p, x) atomic_or(p, (u32)(x))
#define wf_atomic_xor32(p, x) atomic_xor(p, (u32)(x))
#define wf_atomic_exchange32(p, x) atomic_xchg(p, (u32)(x))
#define wf_atomic_cas32(p, expected, x) atomic_cmpxchg(p, (u32)(expected), (u32)(x))
#define wf_atomic_load32(p) atomic_or(p, 0U)
#define wf_peek32(p) 0U
#define wf_atomic_add64(p, x) atom_add(p, (u64)(x))
#define wf_atomic_exchange64(p, x) atom_xchg(p, (u64)(x))
#define wf_atomic_cas64(p, expected, x) atom_cmpxchg(p, (u64)(expected), (u64)(x))
#define wf_atomic_load64(p) atom_add(p, 0UL)

/* By compare-and-swap, because the extension that has these two is rarer. */
WF_FUNCTION u64 wf_atomic_bound64(WF_GLOBAL u64 *p, u64 x, bool lower) {
    u64 old = wf_atomic_load64(p);
    while (lower ? x < old : x > old) {
        u64 seen = wf_atomic_cas64(p, old, x);
        if (seen == old) break;
        old = seen;
    }
    return old;
}
#define wf_atomic_min64(p, x) wf_atomic_bound64(p, x, true)
#define wf_atomic_max64(p, x) wf_atomic_bound64(p, x, false)

#define wf_popcount32(x) ((u32)popcount((u32)(x)))
#define wf_popcount64(x) ((u32)popcount((u64)(x)))
#define wf_leading_zeros32(x) ((u32)clz((u32)(x)))
#define wf_leading_zeros64(x) ((u32)clz((u64)(x)))
#define wf_float_bits(x) as_uint((float)(x))
#define wf_bits_float(x) as_float((u32)(x))
#define wf_double_bits(x) as_ulong((double)(x))
#define wf_bits_double(x) as_double((u64)(x))

/* A team is the shared words through which its lanes talk. */
typedef __local u64 *wf_team;
#define WF_TEAM(team)                   \
    __local u64 team##_words[WF_LANES]; \
    wf_team team = team##_words
#define WF_TEAM_SHARED(type, name, n) __local type name[n]
#define wf_lane() wf_local_id()
#define wf_team_id() wf_group_id()
#define wf_team_count() wf_group_count()
#define wf_team_barrier() wf_group_barrier()

WF_FUNCTION u64 wf_team_broadcast64(wf_team team, u64 x, u32 lane) {
    team[wf_lane()] = x;
    barrier(CLK_LOCAL_MEM_FENCE);
    u64 result = team[lane % WF_LANES];
    barrier(CLK_LOCAL_MEM_FENCE);
    return result;
}

/* Each lane adds up all 32 words: that takes two barriers, where a tree takes ten. */
WF_FUNCTION u64 wf_team_scan64(wf_team team, u64 x, u64 *total) {
    u32 lane = wf_lane();
    u64 below = 0, all = 0;
    team[lane] = x;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (u32 l = 0; l < WF_LANES; l++) {
        below += l < lane ? team[l] : 0;
        all += team[l];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    *total = all;
    return below;
}

WF_FUNCTION u64 wf_team_sum64(wf_team team, u64 x) {
    u64 total;
    wf_team_scan64(team, x, &total);
    return total;
}

WF_FUNCTION u32 wf_team_scan32(wf_team team, u32 x, u32 *total) {
    u64 all, below = wf_team_scan64(team, x, &all);
    *total = (u32)all;
    return (u32)below;
}

#define wf_team_broadcast32(team, x, lane) ((u32)wf_team_broadcast64(team, (u32)(x), lane))
#define wf_team_sum32(team, x) ((u32)wf_team_sum64(team, (u32)(x)))
#define wf_team_ballot(team, p) wf_team_sum32(team, (p) ? 1U << wf_lane() : 0U)

#else

#define wf_local_id() ((u32)threadIdx.x)
#define wf_group_size() ((u32)blockDim.x)
#define wf_group_id() ((u64)blockIdx.x)
#define wf_group_count() ((u64)gridDim.x)
#define wf_group_barrier() __syncthreads()
#define wf_subgroup_barrier() __syncwarp()

#define wf_atomic_add32(p, x) atomicAdd(p, (u32)(x))
#define wf_atomic_min32(p, x) atomicMin(p, x)
#define wf_atomic_max32(p, x) atomicMax(p, x)
#define wf_atomic_and32(p, x) atomicAnd(p, (u32)(x))
#define wf_atomic_or32(p, x) atomicOr(p, (u32)(x))
#define wf_atomic_xor32(p, x) atomicXor(p, (u32)(x))
#define wf_atomic_exchange32(p, x) atomicExch(p, (u32)(x))
#define wf_atomic_cas32(p, expected, x) atomicCAS(p, (u32)(expected), (u32)(x))
#define wf_atomic_load32(p) (*(volatile u32 *)(p))
#define wf_peek32(p) wf_atomic_load32(p)
#define wf_atomic_add64(p, x) atomicAdd(p, (u64)(x))
#define wf_atomic_min64(p, x) atomicMin(p, (u64)(x))
#define wf_atomic_max64(p, x) atomicMax(p, (u64)(x))
#define wf_atomic_exchange64(p, x) atomicExch(p, (u64)(x))
#define wf_atomic_cas64(p, expected, x) atomicCAS(p, (u64)(expected), (u64)(x))
#define wf_atomic_load64(p) (*(volatile u64 *)(p))
#define wf_atomic_add_float(p, x) wf_float_bits(atomicAdd((float *)(p), wf_bits_float((u32)(x))))
#if __CUDA_ARCH__ >= 600
#define wf_atomic_add_double(p, x) wf_double_bits(atomicAdd((double *)(p), wf_bits_double(x)))
#endif

#define wf_popcount32(x) ((u32)__popc((u32)(x)))
#define wf_popcount64(x) ((u32)__popcll((u64)(x)))
#define wf_leading_zeros32(x) ((u32)__clz((i32)(x)))
#define wf_leading_zeros64(x) ((u32)__clzll((i64)(x)))
#define wf_float_bits(x) __float_as_uint(x)
#define wf_bits_float(x) __uint_as_float(x)
#define wf_double_bits(x) ((u64)__double_as_longlong(x))
#define wf_bits_double(x) __longlong_as_double((i64)(x))

/* A team is the mask of its lanes. */
typedef u32 wf_team;
#define WF_SUBGROUP 0xffffffffU
#define WF_TEAM(team) const wf_team team = WF_SUBGROUP
#define WF_TEAM_SHARED(type, name, n)                    \
    __shared__ type name##_teams[WF_TEAMS_PER_GROUP][n]; \
    type *const name = name##_teams[threadIdx.x / WF_LANES]
#define wf_lane() (wf_local_id() % WF_LANES)
#define wf_team_id() (wf_group_id() * WF_TEAMS_PER_GROUP + wf_local_id() / WF_LANES)
#define wf_team_count() (wf_group_count() * WF_TEAMS_PER_GROUP)
#define wf_team_barrier() __syncwarp()
#define wf_team_ballot(team, p) __ballot_sync(team, (p) != 0)
#define wf_team_broadcast32(team, x, lane) __shfl_sync(team, (u32)(x), (int)(lane))
#define wf_team_broadcast64(team, x, lane) __shfl_sync(team, (u64)(x), (int)(lane))

#define WF_TEAM_SUMS(bits)                                                            \
    WF_FUNCTION u##bits wf_team_sum##bits(wf_team team, u##bits x) {                  \
        for (int step = WF_LANES / 2; step > 0; step /= 2)                            \
            x += __shfl_xor_sync(team, x, step);                                      \
        return x;                                                                     \
    }                                                                                 \
    WF_FUNCTION u##bits wf_team_scan##bits(wf_team team, u##bits x, u##bits *total) { \
        u##bits sum = x;                                                              \
        for (u32 step = 1; step < WF_LANES; step *= 2) {                              \
            u##bits below = __shfl_up_sync(team, sum, step);                          \
            if (wf_lane() >= step) sum += below;                                      \
        }                                                                             \
        *total = __shfl_sync(team, sum, WF_LANES - 1);                                \
        return sum - x;                                                               \
    }
WF_TEAM_SUMS(32)
WF_TEAM_SUMS(64)

#endif

#define wf_thread_id() (wf_group_id() * wf_group_size() + wf_local_id())
#define wf_thread_count() (wf_group_count() * wf_group_size())

WF_FUNCTION u32 wf_trailing_zeros32(u32 x) {
    return wf_popcount32(~x & (x - 1));
}

WF_FUNCTION u32 wf_trailing_zeros64(u64 x) {
    return wf_popcount64(~x & (x - 1));
}
