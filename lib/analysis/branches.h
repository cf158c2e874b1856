/* Equilibria along a parameter, an order or a lag: where their stability changes, and where they end. */
#ifndef FLY_ANALYSIS_BRANCHES_H
#define FLY_ANALYSIS_BRANCHES_H

#include "analysis/search.h"

typedef struct {
  double value;
  fly_stability from, to; /* as the value rises; unused at an end */
  bool is_end;
  double *state;
} fly_branch_event;

typedef struct {
  const char *name; /* as fly_system_set takes it */
  size_t count;
  const double *values;   /* ascending or descending */
  fly_equilibria **found; /* at each of them */
  size_t event_count;
  fly_branch_event *events; /* in the order of the values */
} fly_branches;

/* Searches at each value, and follows what it finds from each to the next. Fill in the first three members,
 * and zero the rest. It changes the study's system. Release them even after a failure. */
fly_status fly_branches_find(fly_branches *branches, fly_study *study);
void fly_branches_release(fly_branches *branches);

#endif
