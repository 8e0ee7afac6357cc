-- { shelves { region slot users { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce(to_json(p2.c2::text)::text, 'null'), coalesce((+ p2.c3)::text, 'null'),
    '[' || array_to_string(array(
      select coalesce(to_json(t3."name"::text)::text, 'null')
      from "public"."users" t3
      where t3."region" = p2.c2 and t3."slot" = p2.c3 and t3."deleted_at" is null
      order by t3."id" limit 100001),
     ',') || ']') as v
  from
   (select t1."region" as c0, t1."slot" as c1, t1."region" as c2, t1."slot" as c3 from "public"."shelves" t1 order by 1, 2 limit 100001) p2
  order by p2.c0, p2.c1 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), if(p2.c2 is null, 'null', json_quote(convert(p2.c2 using utf8mb4))), ',',
  coalesce(p2.c3, 'null'), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(t3.`name` is null, 'null', json_quote(convert(t3.`name` using utf8mb4)))
        ), ',')
       order by t3.`id` separator ''),
      ''),
     count(*), ']')
   from `users` t3
   where t3.`region` = p2.c2 and t3.`slot` = p2.c3 and t3.`deleted_at` is null)) as v
from (
  select t1.`region` as c0, t1.`slot` as c1, t1.`region` as c2, t1.`slot` as c3 from `shelves` t1 order by t1.`region`, t1.`slot`
  limit 100001) p2
order by p2.c0, p2.c1;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4), if (p2.c2 is null, 'null', json_quote(convert (p2.c2 using utf8mb4))), ',',
  coalesce(p2.c3, 'null'), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t3.`name` is null, 'null', json_quote(convert (t3.`name` using utf8mb4)))),
        ',')
       order by t3.`id` separator ''),
      ''),
     count(*), ']')
   from `users` t3
   where t3.`region` = p2.c2 and t3.`slot` = p2.c3 and t3.`deleted_at` is null)) as v
from (
  select t1.`region` as c0, t1.`slot` as c1, t1.`region` as c2, t1.`slot` as c3 from `shelves` t1 order by t1.`region`, t1.`slot`
  limit 100001) p2
order by p2.c0, p2.c1;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(cast(p2.c2 as text)), json_quote(p2.c3),
    (
     select '[' || coalesce(group_concat(json_quote(cast(t3."name" as text)), ',' order by t3."id"), '') || ']'
     from "users" t3
     where (random() & 255 or joinery_tick (t3."id")) and t3."region" = p2.c2 and t3."slot" = p2.c3 and t3."deleted_at" is null)) as v
  from (
    select t1."region" as c0, t1."slot" as c1, t1."region" as c2, t1."slot" as c3
    from "shelves" t1
    where (random() & 255 or joinery_tick (t1."region"))
    order by t1."region", t1."slot" limit 100001) p2
  order by p2.c0, p2.c1 limit -1 offset 0) r;
