//! Connection lists to nets to crosspoints.
