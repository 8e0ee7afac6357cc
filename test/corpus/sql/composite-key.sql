-- { shelves { region slot users { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce(to_json(shelves_page_2.region_2::text)::text, 'null'), coalesce((+ shelves_page_2.slot_3)::text, 'null'),
    '[' || array_to_string(array(
      select coalesce(to_json(users_3."name"::text)::text, 'null')
      from "public"."users" users_3
      where users_3."region" = shelves_page_2.region_2 and users_3."slot" = shelves_page_2.slot_3 and users_3."deleted_at" is null
      order by users_3."id" limit 100001),
     ',') || ']') as v
  from (
    select shelves_1."region" as sort_0, shelves_1."slot" as sort_1, shelves_1."region" as region_2, shelves_1."slot" as slot_3
    from "public"."shelves" shelves_1
    order by 1, 2 limit 100001) shelves_page_2
  order by shelves_page_2.sort_0, shelves_page_2.sort_1 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  if(shelves_page_2.region_2 is null, 'null', json_quote(convert(shelves_page_2.region_2 using utf8mb4))), ',',
  coalesce(shelves_page_2.slot_3, 'null'), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(users_3.`name` is null, 'null', json_quote(convert(users_3.`name` using utf8mb4)))),
        ',')
       order by users_3.`id` separator ''),
      ''),
     count(*), ']')
   from `users` users_3
   where users_3.`region` = shelves_page_2.region_2 and users_3.`slot` = shelves_page_2.slot_3 and users_3.`deleted_at` is null)) as v
from (
  select shelves_1.`region` as sort_0, shelves_1.`slot` as sort_1, shelves_1.`region` as region_2, shelves_1.`slot` as slot_3
  from `shelves` shelves_1
  order by shelves_1.`region`, shelves_1.`slot` limit 100001) shelves_page_2
order by shelves_page_2.sort_0, shelves_page_2.sort_1;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  if (shelves_page_2.region_2 is null, 'null', json_quote(convert (shelves_page_2.region_2 using utf8mb4))), ',',
  coalesce(shelves_page_2.slot_3, 'null'), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (users_3.`name` is null, 'null', json_quote(convert (users_3.`name` using utf8mb4)))),
        ',')
       order by users_3.`id` separator ''),
      ''),
     count(*), ']')
   from `users` users_3
   where users_3.`region` = shelves_page_2.region_2 and users_3.`slot` = shelves_page_2.slot_3 and users_3.`deleted_at` is null)) as v
from (
  select shelves_1.`region` as sort_0, shelves_1.`slot` as sort_1, shelves_1.`region` as region_2, shelves_1.`slot` as slot_3
  from `shelves` shelves_1
  order by shelves_1.`region`, shelves_1.`slot` limit 100001) shelves_page_2
order by shelves_page_2.sort_0, shelves_page_2.sort_1;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(cast(shelves_page_2.region_2 as text)), json_quote(shelves_page_2.slot_3),
    (
     select '[' || coalesce(group_concat(json_quote(cast(users_3."name" as text)), ',' order by users_3."id"), '') || ']'
     from "users" users_3
     where
      (random() & 255 or joinery_tick (users_3."id")) and users_3."region" = shelves_page_2.region_2
      and users_3."slot" = shelves_page_2.slot_3 and users_3."deleted_at" is null)) as v
  from (
    select shelves_1."region" as sort_0, shelves_1."slot" as sort_1, shelves_1."region" as region_2, shelves_1."slot" as slot_3
    from "shelves" shelves_1
    where (random() & 255 or joinery_tick (shelves_1."region"))
    order by shelves_1."region", shelves_1."slot" limit 100001) shelves_page_2
  order by shelves_page_2.sort_0, shelves_page_2.sort_1 limit -1 offset 0) r;
