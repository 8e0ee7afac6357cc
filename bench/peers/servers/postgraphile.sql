-- PostGraphile serves a function of this name and signature as the field Category.descendants.
create function categories_descendants(origin categories) returns setof categories language sql stable as $$
  with recursive below as (
    select * from categories where parent_id = origin.id
    union all
    select child.* from below join categories child on child.parent_id = below.id
  )
  select * from below order by id
$$
