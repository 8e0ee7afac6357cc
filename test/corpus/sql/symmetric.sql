-- { users { friends { id } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce((+ t6."id")::text, 'null')
     from (
       select t5."id" as k0
       from (
         select "user_id", "friend_id", "since", 0 as joinery_mirrored
         from "public"."friendships"
         union all
         select "friend_id", "user_id", "since", 1
         from "public"."friendships"
         where not ("user_id" = "friend_id")) t4
        cross join "public"."users" t5
       where t4."user_id" = p2.c1 and t5."id" = t4."friend_id" and t5."deleted_at" is null
       group by 1) d3
      cross join lateral (select t6."id" from "public"."users" t6 where t6."id" = d3.k0 offset 0) t6
     order by t6."id" limit 100001),
    ',') || ']' as v
  from (select t1."id" as c0, t1."id" as c1 from "public"."users" t1 where t1."deleted_at" is null order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(t6.`id`, 'null')), ',') order by t6.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select t5.`id` as k0
     from (
       select `user_id`, `friend_id`, `since`, 0 as joinery_mirrored
       from `friendships`
       union all
       select `friend_id`, `user_id`, `since`, 1
       from `friendships`
       where not (`user_id` = `friend_id`)) t4
      cross join `users` t5
     where t4.`user_id` = p2.c1 and t5.`id` = t4.`friend_id` and t5.`deleted_at` is null
     group by 1) d3
    straight_join `users` t6
   where t6.`id` = d3.k0)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(t8.`id`, 'null')), ',') order by t8.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select t5.`id` as o0, t7.`id` as k0
     from (
       select distinct p2.c1 as c0
       from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2) s4
      straight_join `users` t5
      cross join (
       select `user_id`, `friend_id`, `since`, 0 as joinery_mirrored
       from `friendships`
       union all
       select `friend_id`, `user_id`, `since`, 1
       from `friendships`
       where not (`user_id` = `friend_id`)) t6
      cross join `users` t7
     where t5.`id` = s4.c0 and t6.`user_id` = t5.`id` and t7.`id` = t6.`friend_id` and t7.`deleted_at` is null
     group by 1, 2) d3
    straight_join `users` t8
   where d3.o0 = p2.c1 and t8.`id` = d3.k0)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(t6."id" as text)), ',' order by t6."id"), '') || ']'
    from (
      select t5."id" as k0
      from (
        select "user_id", "friend_id", "since", 0 as joinery_mirrored
        from "friendships"
        union all
        select "friend_id", "user_id", "since", 1
        from "friendships"
        where not ("user_id" = "friend_id")) t4
       cross join "users" t5
      where
       (random() & 255 or joinery_tick (t4."user_id")) and t4."user_id" = p2.c1 and (random() & 255 or joinery_tick (t5."id"))
       and t5."id" = t4."friend_id" and t5."deleted_at" is null
      group by 1) d3
     cross join "users" t6
    where t6."id" = d3.k0) as v
  from (
    select t1."id" as c0, t1."id" as c1
    from "users" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
